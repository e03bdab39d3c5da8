package seriatim.harness.cluster.ssh;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import seriatim.harness.api.UsageException;

/**
 * Reads lists of {@code [USER@]HOST[=ADDRESS]}. Nothing that passes can be taken for an option or
 * has a meaning to a shell, which matters because an ssh config may put it into a ProxyCommand.
 */
public final class SshTargets {
  private static final String NAME = "[A-Za-z0-9_][A-Za-z0-9._-]*";
  private static final Pattern ENTRY = Pattern.compile("(" + NAME + "@)?([^=]+)(?:=(.*))?");
  private static final Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,63}");

  private SshTargets() {}

  /** Parses entries that commas or white space keep apart. */
  public static List<SshTarget> parse(String source, String text) {
    return of(source, Arrays.stream(text.split("(?U)[,\\s]+")).filter(e -> !e.isEmpty()).toList());
  }

  /** As {@link #parse}, from a UTF-8 or UTF-16 file in which {@code #} starts a comment. */
  public static List<SshTarget> read(Path file) {
    byte[] bytes;
    try {
      bytes = Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UsageException("--nodes-file: there is no readable file " + file);
    }
    boolean wide = bytes.length > 1 && (bytes[0] & 0xfe) == 0xfe;
    String text = new String(bytes, wide ? UTF_16 : UTF_8);
    return parse(file.toString(), text.replace("\uFEFF", "").replaceAll("#.*", ""));
  }

  /** The hosts' names are the ids if all are single words. If not, the ids are n1 to nN. */
  public static List<SshTarget> of(String source, List<String> entries) {
    if (entries.isEmpty()) {
      throw new UsageException(source + " names no host");
    }
    List<SshTarget> named = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (String entry : entries) {
      SshTarget target = entry(source, entry);
      if (!seen.add(target.id().toLowerCase(Locale.ROOT))) {
        throw new UsageException(
            source + " names " + target.id() + " twice. Each node needs a host of its own.");
      }
      named.add(target);
    }
    if (named.stream().allMatch(target -> ID.matcher(target.id()).matches())) {
      return List.copyOf(named);
    }
    List<SshTarget> numbered = new ArrayList<>();
    for (SshTarget target : named) {
      numbered.add(
          new SshTarget("n" + (numbered.size() + 1), target.destination(), target.address()));
    }
    return List.copyOf(numbered);
  }

  private static SshTarget entry(String source, String entry) {
    Matcher parts = ENTRY.matcher(entry);
    String host = parts.matches() ? parts.group(2).replaceAll("^\\[(.*)]$", "$1") : "";
    if (!host.matches(NAME) && literal(host).isEmpty()) {
      throw new UsageException(
          source
              + ": '"
              + entry.replaceAll("\\p{Cntrl}", "?")
              + "' is not a host. Write [USER@]HOST[=ADDRESS]; a port belongs in --ssh-config.");
    }
    Optional<InetAddress> address =
        Optional.ofNullable(parts.group(3)).flatMap(SshTargets::literal);
    if (parts.group(3) != null && address.isEmpty()) {
      throw new UsageException(source + ": what follows " + host + "= must be an IP address");
    }
    return new SshTarget(host, parts.group(1) == null ? host : parts.group(1) + host, address);
  }

  /** The address that this text spells, with no look-up and no zone. */
  static Optional<InetAddress> literal(String text) {
    return text.matches("[0-9A-Fa-f:.]+")
        ? Optional.ofNullable(NetUtil.createInetAddressFromIpAddressString(text))
        : Optional.empty();
  }
}
