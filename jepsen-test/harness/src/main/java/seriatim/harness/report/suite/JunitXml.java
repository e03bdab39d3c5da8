package seriatim.harness.report.suite;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import seriatim.harness.api.UsageException;
import seriatim.harness.store.Description;
import seriatim.harness.store.RunFolder;

/**
 * A suite as the JUnit XML that CI servers read. An invalid run is a failure. An unknown one is an
 * error, not a skip, so that it cannot pass a gate.
 */
public final class JunitXml {
  private static final Pattern NOT_XML =
      Pattern.compile("[^\\t\\n\\x20-\\uD7FF\\uE000-\\uFFFD\\x{10000}-\\x{10FFFF}]");

  private JunitXml() {}

  /**
   * One test case.
   *
   * @param outcome a verdict's word, "not tried" or "error"
   */
  public record Case(
      String group, String name, String outcome, String reason, String details, Duration took) {
    private String element() {
      return switch (outcome) {
        case "valid" -> "system-out";
        case "invalid" -> "failure";
        case "not tried" -> "skipped";
        default -> "error";
      };
    }
  }

  /** Empties the file, so that a suite that is cut short leaves no earlier pass in it. */
  public static void prepare(Path file) {
    try {
      RunFolder.makeFolder(file.toAbsolutePath().resolveSibling(""));
      Files.writeString(file, "");
    } catch (IOException e) {
      throw new UsageException("--junit: cannot write " + file + " (" + e + ")");
    }
  }

  public static String of(List<Trial> trials) {
    return ofCases(trials.stream().map(JunitXml::caseOf).toList());
  }

  public static String ofCases(List<Case> cases) {
    StringWriter text = new StringWriter();
    try {
      XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeCharacters("\n");
      xml.writeStartElement("testsuite");
      xml.writeAttribute("name", "seriatim");
      xml.writeAttribute("tests", Integer.toString(cases.size()));
      xml.writeAttribute("failures", count(cases, "failure"));
      xml.writeAttribute("errors", count(cases, "error"));
      xml.writeAttribute("skipped", count(cases, "skipped"));
      xml.writeAttribute(
          "time", seconds(cases.stream().map(Case::took).reduce(Duration.ZERO, Duration::plus)));
      for (Case each : cases) {
        xml.writeCharacters("\n  ");
        write(xml, each);
      }
      xml.writeCharacters("\n");
      xml.writeEndDocument();
      xml.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException("writing to a string cannot fail", e);
    }
    return text + "\n";
  }

  private static void write(XMLStreamWriter xml, Case each) throws XMLStreamException {
    xml.writeStartElement("testcase");
    xml.writeAttribute("classname", legal(each.group()));
    xml.writeAttribute("name", legal(each.name()));
    xml.writeAttribute("time", seconds(each.took()));
    xml.writeStartElement(each.element());
    if (each.element().equals("failure") || each.element().equals("error")) {
      xml.writeAttribute("type", each.outcome());
      xml.writeAttribute("message", legal(each.reason()));
    }
    xml.writeCharacters(legal(each.details()));
    xml.writeEndElement();
    xml.writeEndElement();
  }

  private static Case caseOf(Trial trial) {
    Description run = trial.description();
    return new Case(
        run.system() + run.algorithm().map(name -> "." + name).orElse(""),
        run.workload() + " under " + run.faults().label() + ", seed " + run.seed(),
        trial.outcome(),
        trial.reason(),
        trial.details(),
        trial.took());
  }

  private static String count(List<Case> cases, String element) {
    return Long.toString(cases.stream().filter(each -> each.element().equals(element)).count());
  }

  private static String seconds(Duration duration) {
    return String.format(Locale.ROOT, "%.3f", duration.toMillis() / 1e3);
  }

  private static String legal(String text) {
    return NOT_XML.matcher(text).replaceAll("?");
  }
}
