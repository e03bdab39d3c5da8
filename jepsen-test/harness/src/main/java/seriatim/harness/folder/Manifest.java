package seriatim.harness.folder;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import seriatim.harness.api.Promises;
import seriatim.harness.api.UsageException;
import seriatim.harness.fault.FaultMix;

/** A folder's {@code system.toml}, read and checked whole. docs/folders.md describes each key. */
final class Manifest {
  static final String FILE = "system.toml";

  private static final List<String> KEYS =
      List.of(
          "model",
          "available",
          "operations",
          "faults",
          "node",
          "client",
          "port",
          "setup",
          "replace",
          "single-writer",
          "redirects",
          "cas-command",
          "op-timeout",
          "start-timeout",
          "options",
          "own-faults");
  private static final List<String> REDIS_CAS =
      List.of(
          "EVAL",
          "if redis.call('GET', KEYS[1]) == ARGV[1] then return redis.call('SET', KEYS[1], ARGV[2]) end return 0",
          "1",
          "{key}",
          "{old}",
          "{new}");

  /** A fault that the folder makes itself. One with no {@code stop} is an instant. */
  record OwnFault(List<String> start, Optional<List<String>> stop) {}

  final Path folder;
  final List<String> node;

  /** Empty for a store that speaks Redis's protocol. */
  final Optional<List<String>> client;

  final OptionalInt port;
  final Optional<List<String>> setup;
  final Optional<List<String>> replace;
  final boolean hasCas;
  final List<String> casCommand;
  final Optional<List<String>> faults;
  final Optional<Duration> opTimeout;
  final Optional<Duration> startTimeout;
  final Map<String, String> options = new LinkedHashMap<>();
  final Map<String, OwnFault> ownFaults = new LinkedHashMap<>();
  private final Promises promises;
  private final boolean singleWriter;

  /**
   * @throws UsageException naming the first mistake in it
   */
  Manifest(Path folder) {
    this.folder = folder;
    if (!Files.isRegularFile(folder.resolve(FILE))) {
      throw new UsageException(
          Files.isDirectory(folder)
              ? folder + " holds no " + FILE + ". docs/tutorial.md shows how to write one."
              : "there is no folder "
                  + folder
                  + ". A --system with a slash is a folder that holds "
                  + FILE
                  + ".");
    }
    Section top = Section.read(folder.resolve(FILE));
    top.allowOnly(KEYS);
    top.require("node", "node = [\"./start\"]");
    top.require("client", "client = [\"python3\", \"client.py\"], or client = \"resp\"");
    top.require("model", "model = \"linearizable\", or model = \"sequential\"");
    promises = promises(top);
    singleWriter = top.flag("single-writer");
    hasCas = hasCas(top);
    opTimeout = top.seconds("op-timeout");
    startTimeout = top.seconds("start-timeout");
    port = top.port("port");
    if ("resp".equals(top.get("client"))) {
      top.require("port", "port = 6379, for the client \"resp\"");
      client = Optional.empty();
    } else if (top.get("client") instanceof String) {
      throw top.bad(
          "client", "must be \"resp\", or a list of words such as [\"python3\", \"client.py\"].");
    } else {
      client = top.command("client");
    }
    casCommand = casCommand(top, client.isEmpty());
    setup = top.command("setup");
    replace = top.command("replace");
    node = top.command("node").orElseThrow();
    CommandCheck commands = new CommandCheck(folder);
    commands.check(top, "setup", CommandCheck.Place.NODE);
    commands.check(top, "replace", CommandCheck.Place.NODE);
    commands.check(
        top,
        "node",
        setup.isPresent() ? CommandCheck.Place.NODE_AFTER_SETUP : CommandCheck.Place.NODE);
    if (client.isPresent()) {
      commands.check(top, "client", CommandCheck.Place.HARNESS);
    }
    readOptions(top.section("options"));
    readOwnFaults(top.section("own-faults"), commands);
    faults = top.words("faults", "[\"partition\", \"kill\"]");
    try {
      faults
          .filter(words -> !words.isEmpty() && !words.equals(List.of(FaultMix.ALL)))
          .ifPresent(
              words -> FaultMix.parse(String.join(",", words), List.copyOf(ownFaults.keySet())));
    } catch (UsageException e) {
      throw top.bad("faults", "holds words of --nemesis, and " + e.getMessage());
    }
  }

  Promises promises(List<String> members) {
    return singleWriter ? promises.withSingleWriter(members.get(0)) : promises;
  }

  /** The variable that carries an option. */
  static String variable(String option) {
    return "SERIATIM_OPTION_" + option.toUpperCase(Locale.ROOT).replace('-', '_');
  }

  private static Promises promises(Section top) {
    boolean linearizable =
        top.choice("model", List.of("linearizable", "sequential"))
            .orElseThrow()
            .equals("linearizable");
    Promises model = linearizable ? Promises.linearizable() : Promises.sequential();
    Promises promised =
        switch (top.choice("available", List.of("majority", "leader", "all")).orElse("majority")) {
          case "leader" -> model.withLeader();
          case "all" -> model.withEveryNodeNeeded();
          default -> model;
        };
    return top.flag("redirects") ? promised.withRedirects() : promised;
  }

  private static boolean hasCas(Section top) {
    String all = "[\"read\", \"write\", \"cas\"]";
    Set<String> operations =
        Set.copyOf(top.words("operations", all).orElse(List.of("read", "write")));
    if (!operations.equals(Set.of("read", "write"))
        && !operations.equals(Set.of("read", "write", "cas"))) {
      throw top.bad("operations", "must be [\"read\", \"write\"] or " + all + ".");
    }
    return operations.contains("cas");
  }

  private static List<String> casCommand(Section top, boolean resp) {
    Optional<List<String>> words =
        top.words("cas-command", "[\"SET\", \"{key}\", \"{new}\", \"IFEQ\", \"{old}\"]");
    if (words.isPresent()
        && !(resp && words.get().containsAll(List.of("{key}", "{old}", "{new}")))) {
      throw top.bad(
          "cas-command",
          "is for client = \"resp\", and must hold the words \"{key}\", \"{old}\" and \"{new}\".");
    }
    return words.orElse(REDIS_CAS);
  }

  private void readOptions(Section section) {
    Set<String> variables = new HashSet<>();
    for (String name : section.keys()) {
      Object value = section.get(name);
      if (!name.matches("[A-Za-z0-9_-]+") || !variables.add(variable(name))) {
        throw section.bad(
            name,
            "must be letters, digits, - and _, and differ from the other options in capitals too.");
      }
      if (!(value instanceof String || value instanceof Number || value instanceof Boolean)) {
        throw section.bad(
            name,
            "is an option here, so it must be text, a number, true or false. Other keys go above [options].");
      }
      options.put(name, value.toString());
    }
  }

  private void readOwnFaults(Section section, CommandCheck commands) {
    for (String name : section.keys()) {
      if (!name.matches("[a-z][a-z0-9-]*")
          || FaultMix.choices().contains(name)
          || List.of(FaultMix.ALL, "none").contains(name)) {
        throw section.bad(
            name,
            "must be small letters, digits and dashes, and no word that --nemesis has already.");
      }
      Section fault = section.section(name);
      fault.allowOnly(List.of("start", "stop"));
      fault.require("start", "start = [\"./" + name + "\"], under [own-faults." + name + "]");
      fault
          .keys()
          .forEach(
              key ->
                  commands.check(
                      fault,
                      key,
                      setup.isPresent()
                          ? CommandCheck.Place.NODE_AFTER_SETUP
                          : CommandCheck.Place.NODE));
      ownFaults.put(
          name, new OwnFault(fault.command("start").orElseThrow(), fault.command("stop")));
    }
  }
}
