package seriatim.checker.syntax;

import java.util.Locale;

/** A part of an event, with the names that files give it. The first nine are Jepsen's own. */
public enum Field {
  PROCESS("(process|proc|client|thread|worker|session)(id)?|pid"),
  TYPE("type|kind|event|eventtype|phase"),
  F("f|fn|function|op|optype|operation|action|method|cmd|command"),
  KEY("key|k|register|reg"),
  VALUE("value|val|v"),
  TIME("t|(time|timestamp|ts)(ns|nanos|us|ms)?"),
  LT("lt"),
  NODE("node"),
  ERROR("error|err"),
  CALL("(call|called|start|started|begin|invoke|invoked|invocation)" + Field.UNIT),
  RETURN("(return|returned|ret|end|ended|finish|finished|completed?|completion)" + Field.UNIT),
  STATUS("status|outcome|ok|success"),
  APPLIED("succeeded|swapped|applied|\\[applied]"),
  INPUT("input|arg|args|argument"),
  RESULT("result|output|(read|return)value"),
  OLD("(old|from|expect|expected)(value)?"),
  NEW("(new|to)(value)?"),
  FOUND("(key)?(found|exists)");

  private static final String UNIT = "(time|timestamp|ts|at)?(ns|nanos|us|ms)?";

  /** A regular expression for its names, as {@link Words#folded} spells them. */
  final String names;

  @SuppressWarnings("EnumOrdinal") // An event keeps its fields in an array.
  final int index = ordinal();

  final int bit = 1 << index;

  Field(String names) {
    this.names = names;
  }

  /** Its name in messages and options. */
  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }
}
