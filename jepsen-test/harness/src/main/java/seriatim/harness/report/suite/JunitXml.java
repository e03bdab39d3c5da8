package seriatim.harness.report.suite;

import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import seriatim.checker.Verdict;
import seriatim.harness.store.Description;

/**
 * A suite as the JUnit XML that CI servers read. An invalid run is a failure. An unknown one is an
 * error, not a skip, so that it cannot pass a gate.
 */
public final class JunitXml {
  private static final Pattern NOT_XML =
      Pattern.compile("[^\\t\\n\\x20-\\uD7FF\\uE000-\\uFFFD\\x{10000}-\\x{10FFFF}]");

  private JunitXml() {}

  public static String of(List<Trial> trials) {
    StringWriter text = new StringWriter();
    try {
      XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeCharacters("\n");
      xml.writeStartElement("testsuite");
      xml.writeAttribute("name", "seriatim");
      xml.writeAttribute("tests", Integer.toString(trials.size()));
      xml.writeAttribute("failures", count(trials, "failure"));
      xml.writeAttribute("errors", count(trials, "error"));
      xml.writeAttribute("skipped", "0");
      xml.writeAttribute(
          "time", seconds(trials.stream().map(Trial::took).reduce(Duration.ZERO, Duration::plus)));
      for (Trial trial : trials) {
        xml.writeCharacters("\n  ");
        write(xml, trial);
      }
      xml.writeCharacters("\n");
      xml.writeEndDocument();
      xml.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException("writing to a string cannot fail", e);
    }
    return text + "\n";
  }

  private static void write(XMLStreamWriter xml, Trial trial) throws XMLStreamException {
    Description run = trial.description();
    xml.writeStartElement("testcase");
    xml.writeAttribute(
        "classname", run.system() + run.algorithm().map(name -> "." + name).orElse(""));
    xml.writeAttribute(
        "name", run.workload() + " under " + run.faults().label() + ", seed " + run.seed());
    xml.writeAttribute("time", seconds(trial.took()));
    xml.writeStartElement(elementOf(trial));
    if (!trial.passed()) {
      xml.writeAttribute("type", trial.outcome());
      xml.writeAttribute("message", legal(trial.reason()));
    }
    xml.writeCharacters(legal(trial.details()));
    xml.writeEndElement();
    xml.writeEndElement();
  }

  private static String elementOf(Trial trial) {
    return trial.passed()
        ? "system-out"
        : trial.verdict().equals(Optional.of(Verdict.INVALID)) ? "failure" : "error";
  }

  private static String count(List<Trial> trials, String element) {
    return Long.toString(trials.stream().filter(trial -> elementOf(trial).equals(element)).count());
  }

  private static String seconds(Duration duration) {
    return String.format(Locale.ROOT, "%.3f", duration.toMillis() / 1e3);
  }

  private static String legal(String text) {
    return NOT_XML.matcher(text).replaceAll("?");
  }
}
