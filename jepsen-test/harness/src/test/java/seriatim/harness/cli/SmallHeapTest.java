package seriatim.harness.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SmallHeapTest {
  @Test
  void aHistoryTooBigForTheHeapIsUnknownAndTheNextIsStillChecked(@TempDir Path folder)
      throws IOException, InterruptedException {
    Path big = writes(folder.resolve("big.edn"), 300_000);
    Path small = writes(folder.resolve("small.edn"), 1);
    Path output = folder.resolve("output");
    Process check =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx16m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "check",
                big.toString(),
                small.toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    assertThat(check.waitFor()).isEqualTo(2);
    assertThat(output)
        .content()
        .contains("unknown\t" + big, "memory ran out while reading", "valid\t" + small)
        .doesNotContain("OutOfMemoryError");
  }

  private static Path writes(Path file, int count) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      for (int i = 0; i < count; i++) {
        out.write("{:type :ok :process 0 :f :write :value " + i + "}\n");
      }
    }
    return file;
  }
}
