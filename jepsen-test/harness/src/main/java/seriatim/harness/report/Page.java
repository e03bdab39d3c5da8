package seriatim.harness.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Puts a page together from the resources, as one file whose policy forbids all network use. */
final class Page {
  private static final List<String> STYLES =
      List.of("base", "controls", "overview", "anomalies", "diagram", "timeline", "plots", "logs");

  /** Modules, each after those that it imports. No two export the same name. */
  private static final List<String> SCRIPTS =
      List.of(
          "dom",
          "model",
          "format",
          "network",
          "layout",
          "diagram",
          "argument",
          "anomalies",
          "stale",
          "lanes",
          "paint",
          "viewport",
          "filters",
          "inspector",
          "timeline",
          "plots",
          "logs",
          "overview",
          "main");

  private static final Pattern EXPORT = Pattern.compile("(?m)^export \\w+ (\\w+)");
  private static final Pattern MODULE_SYNTAX = Pattern.compile("(?m)^import [^;]*;|^export ");

  private Page() {}

  /** A page without scripts. The body is HTML. */
  static String plain(String title, String body) {
    return document(title, "'none'", resource("base.css"), body);
  }

  /** A report. Until its script has drawn the data, it shows the text. */
  static String report(String title, String text, PageData data) {
    String uplot = uplotFolder();
    String script =
        "/* uPlot\n"
            + resource(uplot + "LICENSE")
            + "*/\n"
            + resource(uplot + "dist/uPlot.iife.min.js")
            + ";(() => {\n'use strict';\n"
            + SCRIPTS.stream().map(Page::module).collect(Collectors.joining())
            + "})();\n";
    String body =
        "<pre id=\"plain\">"
            + escape(text)
            + "\n\nThe pictures need a browser that may run this file's script.</pre>\n"
            + "<script type=\"application/json\" id=\"data\">"
            + data.json()
            + "</script>\n<script>"
            + script
            + "</script>";
    String style =
        resource(uplot + "dist/uPlot.min.css")
            + STYLES.stream().map(name -> resource(name + ".css")).collect(Collectors.joining());
    return document(title, hash(script), style, body);
  }

  /** Text as HTML, also for a quoted attribute. */
  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  private static String document(String title, String scripts, String style, String body) {
    return """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src %s; \
        style-src %s; img-src data:; base-uri 'none'; form-action 'none'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>%s</title>
        <style>%s</style>
        </head>
        <body>
        %s
        </body>
        </html>
        """
        .formatted(scripts, hash(style), escape(title), style, body);
  }

  private static String uplotFolder() {
    Properties jar = new Properties();
    try (InputStream in = open("/META-INF/maven/org.webjars.npm/uplot/pom.properties")) {
      jar.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return "/META-INF/resources/webjars/uplot/" + jar.getProperty("version") + "/";
  }

  /** A module as a function that returns its exports, since an inline script cannot import. */
  private static String module(String name) {
    String source = resource(name + ".js");
    String exports =
        EXPORT.matcher(source).results().map(e -> e.group(1)).collect(Collectors.joining(", "));
    return "const { %s } = (() => {\n%sreturn { %s };\n})();\n"
        .formatted(exports, MODULE_SYNTAX.matcher(source).replaceAll(""), exports);
  }

  /** With line ends as a browser sees them, since it hashes what it sees. */
  private static String resource(String name) {
    try (InputStream in = open(name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static InputStream open(String name) throws IOException {
    InputStream in = Page.class.getResourceAsStream(name);
    if (in == null) {
      throw new IOException(name + " is not on the class path");
    }
    return in;
  }

  private static String hash(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
