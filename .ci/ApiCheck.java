import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiCompatibilityChangeType;
import japicmp.model.JApiMethod;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.CtField;
import javassist.CtMethod;
import javassist.Modifier;

/**
 * Fails if today's public API would break a program written or compiled against the released one.
 *
 * <p>usage: ApiCheck.java DEVELOPMENT_MD RELEASED_LIB TODAYS_LIB
 *
 * <p>It uses japicmp as a library because japicmp's command line cannot allow one kind of change in
 * some types only.
 */
final class ApiCheck {
  private static final String ADAPTERS = "seriatim.harness.api.";

  /** Interfaces that users call but never implement, so that they may gain methods. */
  private static final Set<String> MAY_GROW = Set.of(ADAPTERS + "Node", ADAPTERS + "Settings");

  private static final Pattern API_ROW = Pattern.compile("(?m)^\\| `(seriatim\\.[\\w.]+)` \\|");

  private ApiCheck() {}

  public static void main(String[] args) throws Exception {
    List<String> api =
        API_ROW.matcher(Files.readString(Path.of(args[0]))).results().map(r -> r.group(1)).toList();
    require(!api.isEmpty(), args[0] + " has no table of the public API");
    Build released = Build.read(Path.of(args[1]), api);
    Build today = Build.read(Path.of(args[2]), api);

    List<String> breaks = breaks(released, today);
    require(
        breaks.isEmpty(),
        "These changes break programs that use the released API:\n  "
            + String.join("\n  ", breaks));
    for (String part : api) {
      require(
          today.classes().keySet().stream().anyMatch(name -> isIn(part, name)),
          args[0] + " lists " + part + ", which has no classes");
    }
    System.out.println("compatible: " + String.join(", ", api));
    checkTheCheck(released, api);
  }

  /** Whether a class is in the given package (not in one below it), or is the given type. */
  private static boolean isIn(String part, String className) {
    return className.matches(Pattern.quote(part) + "(\\.[^.]+|\\$.+)?");
  }

  private static List<String> breaks(Build before, Build after) throws IOException {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(before.jars());
    options.setNewClassPath(after.jars());
    List<String> breaks = new ArrayList<>();
    for (JApiClass type :
        new JarArchiveComparator(options).compare(before.archive(), after.archive())) {
      if (MAY_GROW.contains(type.getFullyQualifiedName())) {
        allowNewMethods(type);
      }
      allowHiddenConstructorsToGo(type);
      if (type.getChangeStatus() != JApiChangeStatus.NEW && !isCompatible(type)) {
        breaks.add(type.getFullyQualifiedName() + ": " + String.join(", ", reasons(type)));
      }
    }
    return breaks;
  }

  private static void allowNewMethods(JApiClass type) {
    for (JApiMethod method : type.getMethods()) {
      for (JApiCompatibilityChange change : method.getCompatibilityChanges()) {
        if (change.getType() == JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE) {
          change.setSourceCompatible(true);
        }
      }
    }
  }

  /** japicmp reports the loss of a constructor even if only its own package could call it. */
  private static void allowHiddenConstructorsToGo(JApiClass type) {
    type.getConstructors()
        .removeIf(
            constructor ->
                constructor.getChangeStatus() == JApiChangeStatus.REMOVED
                    && (constructor.getOldConstructor().orElseThrow().getModifiers()
                            & (Modifier.PUBLIC | Modifier.PROTECTED))
                        == 0);
  }

  private static boolean isCompatible(JApiCompatibility element) {
    return element.isBinaryCompatible() && element.isSourceCompatible();
  }

  private static List<String> reasons(JApiClass type) {
    List<String> reasons = new ArrayList<>();
    explain("", type, reasons);
    explain("superclass ", type.getSuperclass(), reasons);
    type.getInterfaces().forEach(i -> explain(i.getFullyQualifiedName() + " ", i, reasons));
    type.getFields().forEach(field -> explain(field.getName() + " ", field, reasons));
    type.getMethods().forEach(m -> explain(m.getName() + "() ", m.getReturnType(), reasons));
    List<JApiBehavior> callables = new ArrayList<>(type.getConstructors());
    callables.addAll(type.getMethods());
    for (JApiBehavior callable : callables) {
      String name = callable.getName() + "() ";
      explain(name, callable, reasons);
      callable.getParameters().forEach(parameter -> explain(name, parameter, reasons));
    }
    return reasons;
  }

  private static void explain(String name, JApiCompatibility element, List<String> reasons) {
    for (JApiCompatibilityChange change : element.getCompatibilityChanges()) {
      if (!change.isBinaryCompatible() || !change.isSourceCompatible()) {
        reasons.add(name + change.getType());
      }
    }
  }

  /** Plants changes in a copy of the released classes, to see each one refused or allowed. */
  private static void checkTheCheck(Build released, List<String> api) throws Exception {
    for (String part : api) {
      for (String name : released.classes().keySet()) {
        if (isIn(part, name) && !staticMethods(released.load(name)).isEmpty()) {
          refuses(released, name, "METHOD_REMOVED", c -> c.removeMethod(staticMethods(c).get(0)));
          break;
        }
      }
    }
    Edit addAbstract = c -> c.addMethod(new CtMethod(CtClass.voidType, "planted", null, c));
    allows(released, ADAPTERS + "Node", "a new method", addAbstract);
    allows(released, ADAPTERS + "Settings", "a new method", addAbstract);
    refuses(released, ADAPTERS + "Db", "METHOD_ADDED_TO_INTERFACE", addAbstract);
    refuses(
        released,
        ADAPTERS + "Node",
        "METHOD_REMOVED",
        c -> c.removeMethod(c.getDeclaredMethods()[0]));
    refuses(
        released,
        ADAPTERS + "UsageException",
        "CONSTRUCTOR_REMOVED",
        c -> c.removeConstructor(c.getConstructors()[0]));
    allows(
        released,
        ADAPTERS + "Db",
        "a new default method",
        c -> {
          addAbstract.apply(c);
          c.getDeclaredMethod("planted").setBody("{}");
        });
    allows(
        released,
        "seriatim.checker.Model",
        "a new constant",
        c -> {
          CtField constant = new CtField(c, "PLANTED", c);
          constant.setModifiers(Modifier.PUBLIC | Modifier.STATIC | Modifier.FINAL | Modifier.ENUM);
          c.addField(constant);
        });
  }

  /** The public static methods of a public type. Unlike an override, none can go unmissed. */
  private static List<CtMethod> staticMethods(CtClass type) {
    return Stream.of(type.getDeclaredMethods())
        .filter(m -> Modifier.isPublic(type.getModifiers() & m.getModifiers()))
        .filter(m -> Modifier.isStatic(m.getModifiers()))
        .toList();
  }

  private static void refuses(Build build, String name, String reason, Edit edit) throws Exception {
    List<String> breaks = breaks(build, build.with(name, edit));
    require(
        breaks.stream().anyMatch(line -> line.startsWith(name + ":") && line.contains(reason)),
        "The check missed a planted " + reason + " in " + name + ". It found " + breaks);
    System.out.println("self-check: refuses " + reason + " in " + name);
  }

  private static void allows(Build build, String name, String what, Edit edit) throws Exception {
    List<String> breaks = breaks(build, build.with(name, edit));
    require(breaks.isEmpty(), "The check refused " + what + " in " + name + ": " + breaks);
    System.out.println("self-check: allows " + what + " in " + name);
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      System.err.println(complaint);
      System.exit(1);
    }
  }

  private interface Edit {
    void apply(CtClass type) throws Exception;
  }

  /** All the jars of a build, and the class files of its API by class name. */
  private record Build(List<String> jars, Map<String, byte[]> classes) {
    static Build read(Path lib, List<String> api) throws IOException {
      List<String> jars;
      try (Stream<Path> files = Files.list(lib)) {
        jars = files.map(Path::toString).filter(name -> name.endsWith(".jar")).sorted().toList();
      }
      Map<String, byte[]> classes = new TreeMap<>();
      for (String path : jars) {
        try (JarFile jar = new JarFile(path)) {
          for (JarEntry entry : Collections.list(jar.entries())) {
            String file = entry.getName();
            if (file.startsWith("seriatim/") && file.endsWith(".class")) {
              String name = file.substring(0, file.lastIndexOf('.')).replace('/', '.');
              if (api.stream().anyMatch(part -> isIn(part, name))) {
                classes.put(name, jar.getInputStream(entry).readAllBytes());
              }
            }
          }
        }
      }
      return new Build(jars, classes);
    }

    CtClass load(String name) throws IOException {
      require(classes.containsKey(name), name + " is not in the API that is compared");
      return new ClassPool(true).makeClass(new ByteArrayInputStream(classes.get(name)));
    }

    Build with(String name, Edit edit) throws Exception {
      CtClass type = load(name);
      edit.apply(type);
      Map<String, byte[]> edited = new TreeMap<>(classes);
      edited.put(name, type.toBytecode());
      return new Build(jars, edited);
    }

    JApiCmpArchive archive() throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (JarOutputStream jar = new JarOutputStream(bytes)) {
        for (Map.Entry<String, byte[]> file : classes.entrySet()) {
          jar.putNextEntry(new JarEntry(file.getKey().replace('.', '/') + ".class"));
          jar.write(file.getValue());
        }
      }
      return new JApiCmpArchive(bytes.toByteArray(), "0", "api.jar");
    }
  }
}
