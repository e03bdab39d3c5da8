package seriatim.checker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadInputTest {
  private static final String INVOKE = "{:type :invoke :process 0 :f :write :value [:x 1]}\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{:type :ok :process 0 :f :write :value [:x 2]} | does not match its invocation on line 1",
        "{:type :ok :process 0 :f :write :value [:y 1]} | does not match",
        "{:type :info :process 0 :f :read} | does not match",
        "{:type :fail :process 0 :f :write :value [:y 2]} | does not match",
        "{:type :invoke :process 1 :f :write :key :y :value [:x 2]} | different registers",
        "{:type :ok :process 1 :f :read :value [:x 1]} | has no invocation",
        "{:type :invoke :process 0 :f :read} | still running",
        "{:type :invoke :process 1 :f :append :value 1} | unknown :f :append",
        "{:type :done :process 0 :f :write} | unknown :type :done",
        "{:process 0 :f :write} | no :type",
        "{:type :ok :f :write} | no :process",
        "{:type :ok :process 0.5 :f :write} | not a 64-bit integer",
        "{:type :invoke :process 1 :f :write} | no :value",
        "{:type :invoke :process 1 :f :write :value 3} | use one form throughout",
        "{:type :invoke :process 1 :f :cas :value 3} | [old new]",
        "{:type :invoke :process 1 :f :txn :value [[:r 1 nil] [:w 1 2]]} | use Elle",
        "{:type :invoke :process 1 :f :txn :value [[:append 1 2]]} | use Elle",
        "{:type :ok :type :fail :process 0 :f :write} | :type twice",
        "{:type :ok :process} | has no value",
        "{:type :ok :value [1}} | unexpected }",
        "hello | expected an event"
      })
  void theLineAndTheCauseAreGiven(String second, String cause) {
    refused(INVOKE + second + "\n", 2, cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {FormsTest.EDN, FormsTest.JSON_LINES, FormsTest.TEXT})
  void aLineCutInTheMiddleOfTheFileIsAnError(String text) {
    List<String> lines = text.lines().toList();
    for (int cut : new int[] {3, 5}) {
      String before = String.join("\n", lines.subList(0, cut)) + "\n";
      String after = "\n" + String.join("\n", lines.subList(cut + 1, lines.size())) + "\n";
      for (int length = 1; length < lines.get(cut).length(); length++) {
        refused(before + lines.get(cut).substring(0, length) + after, cut + 1, "");
      }
    }
  }

  @Test
  void readsWhoseResultsAreInAnotherFieldAreNotTakenForNil() {
    refused(
        "{:type :ok :process 0 :f :write :value 1}\n{:type :ok :process 1 :f :read :answer 9}\n",
        2,
        "has no :value");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 :ok :read n1,9 | more than one value",
        "1 :ok :read hello there | more than one value",
        "{:type :invoke :process 1 :f :read} | one form",
        "1 :fail :read nil 2 :ok :read 9 | run together",
        ":nemesis :info :start nil 2 :ok :read 9 | run together"
      })
  void noPartOfALineOfTextIsSkipped(String second, String cause) {
    refused("0 :ok :write 1\n" + second + "\n", 2, cause);
  }

  @Test
  void damageIsNotTakenForACutLastLine() {
    String read = "{:type :ok :process 1 :f :read :value 9}";
    refused("[" + read + " {:type :ok :node \"n1 :process 0} " + read + "]\n", 1, "never closed");
    refused("{\"type\":\"ok\",\"process\":0,\"f\":\"read\",\"value\":9]\n", 1, "bad JSON");
  }

  @Test
  void onlyZerosOrAnotherMemberMayFollowGzipData() throws IOException {
    ByteArrayOutputStream member = new ByteArrayOutputStream();
    try (OutputStream out = new java.util.zip.GZIPOutputStream(member)) {
      out.write("{:type :ok :process 0 :f :write :value 1}\n".getBytes(UTF_8));
    }
    byte[] whole = member.toByteArray();
    for (int chunk : new int[] {1, 7, 1 << 16}) {
      assertThat(readInChunks(chunk, whole, whole, new byte[100_000]).operations()).hasSize(2);
      for (byte[] tail :
          List.of(
              INVOKE.getBytes(UTF_8),
              Arrays.copyOf(whole, 5),
              Arrays.copyOfRange(whole, 1, whole.length),
              new byte[] {0, 0, 0, 1})) {
        assertThatThrownBy(() -> readInChunks(chunk, whole, tail))
            .isInstanceOf(MalformedHistoryException.class)
            .hasMessageContaining("gzip");
      }
    }
  }

  private static History readInChunks(int chunk, byte[]... parts) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    InputStream pipe =
        new java.io.ByteArrayInputStream(all.toByteArray()) {
          @Override
          public synchronized int read(byte[] buffer, int offset, int length) {
            return super.read(buffer, offset, Math.min(length, chunk));
          }
        };
    return History.reader().read(pipe, "pipe");
  }

  @Test
  void aKeyFieldNamesTheRegister() throws IOException {
    String write =
        "{:type :invoke :process 0 :f :write :key :x :value 1} {:type :ok :process 0 :f :write :value 1}\n";
    for (String key : List.of(":x", ":y")) {
      String read =
          "{:type :invoke :process 1 :f :read :key "
              + key
              + "} {:type :ok :process 1 :f :read :value 1}\n";
      assertThat(
              Checker.of(Model.SEQUENTIAL)
                  .check(readInChunks(99, (write + read).getBytes(UTF_8)))
                  .verdict())
          .isEqualTo(key.equals(":x") ? Verdict.VALID : Verdict.INVALID);
    }
  }

  @Test
  void limitsAreStated() {
    refused(INVOKE + "{:a " + "[".repeat(100_000), 2, "limit of 200 levels");
    refused(INVOKE + "{:a " + "#_".repeat(100_000), 2, "limit of 200 levels");
    refused("{\"a\": " + "[".repeat(100_000), 1, "limit of 200 levels");
    refused(INVOKE + "{:a " + "9".repeat(2000) + "}", 2, "limit of 1000 digits");
    String huge = "x".repeat(17 << 20);
    refused(INVOKE + "{:a \"" + huge + "\"}", 2, "limit of 16 MiB");
    refused("{\"a\": \"" + huge + "\"}", 1, "limit of 16 MiB");
    refused(huge, 1, "limit of 16 MiB");
  }

  @Test
  void otherFilesAreNotHistories() throws IOException {
    refused("time,op\n1,read\n", 1, "not a history");
    refused(INVOKE + "\0\0\0" + INVOKE, 2, "NUL");
    byte[] packed = FormsTest.gzip(FormsTest.EDN.getBytes(UTF_8));
    assertThatThrownBy(() -> Histories.parse(Arrays.copyOf(packed, packed.length - 12)))
        .isInstanceOf(MalformedHistoryException.class)
        .hasMessageContaining("gzip");
  }

  @Test
  void mangledInputIsRefusedOrChecked() throws IOException {
    List<String> forms = FormsTest.forms().toList();
    Random random = new Random(1);
    int refused = 0;
    int trials = 5000 * Integer.getInteger("scale", 1);
    for (int trial = 0; trial < trials; trial++) {
      byte[] bytes = forms.get(trial % forms.size()).getBytes(UTF_8);
      bytes = trial % 16 == 0 ? FormsTest.gzip(bytes) : bytes;
      for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
        bytes = mangle(bytes, random);
      }
      String said;
      try {
        said = Checker.of(Model.SEQUENTIAL).check(Histories.parse(bytes)).explanation();
      } catch (MalformedHistoryException e) {
        said = e.getMessage();
        refused++;
      }
      assertThat(said).doesNotContainPattern("[\\p{Cc}&&[^\n]]");
    }
    assertThat(refused).isBetween(trials / 4, trials * 19 / 20);
  }

  private static byte[] mangle(byte[] bytes, Random random) {
    int at = random.nextInt(bytes.length + 1);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(bytes, 0, at);
    String syntax = "{}[]()\"#\\;:_, \n\t0-";
    switch (random.nextInt(4)) {
      case 0 -> out.write(random.nextInt(256));
      case 1 -> out.write(syntax.charAt(random.nextInt(syntax.length())));
      case 2 -> at = random.nextInt(bytes.length + 1);
      default -> at = Math.min(bytes.length, at + 1 + random.nextInt(4));
    }
    out.write(bytes, at, bytes.length - at);
    return out.toByteArray();
  }

  private static void refused(String text, int line, String cause) {
    assertThatThrownBy(() -> Histories.parse(text.getBytes(UTF_8)), "%.600s", text)
        .isInstanceOf(MalformedHistoryException.class)
        .hasMessageStartingWith("in:" + line + ": ")
        .hasMessageContaining(cause);
  }
}
