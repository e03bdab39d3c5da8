package seriatim.harness;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The harness's layers, which docs/architecture.md explains. */
class LayersTest {
  /**
   * From the bottom up, in the order in which a run flows. A package may use only those before it.
   */
  private static final List<String> LAYERS =
      List.of(
          "api", // What an adapter implements
          "util", // Threads and shell words
          "fault", // The shared words: faults and links
          "store", // The run's folder
          "cluster", // Where nodes run, and how faults reach them
          "folder", // A store in a folder
          "maelstrom", // Maelstrom nodes, and their router
          "workload", // What clients do
          "run", // The runner, with the nemesis and its schedule
          "analysis", // The checks
          "report", // Summaries and pages
          "gate", // Many commands within one budget
          "cli"); // The commands

  private static final JavaClasses HARNESS =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("seriatim.harness");

  @Test
  void noLayerUsesOneThatComesAfterIt() {
    for (int i = 0; i < LAYERS.size() - 1; i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(i, i + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(i + 1, LAYERS.size())))
          .check(HARNESS);
    }
  }

  @Test
  void everyClassIsInALayer() {
    classes().should().resideInAnyPackage(packages(LAYERS)).check(HARNESS);
  }

  @Test
  void thePackagesWithinALayerFormNoCircle() {
    slices().matching("seriatim.harness.(**)").should().beFreeOfCycles().check(HARNESS);
  }

  private static String[] packages(List<String> layers) {
    return layers.stream().map(name -> "seriatim.harness." + name + "..").toArray(String[]::new);
  }
}
