package seriatim.checker.explaining;

import java.util.List;
import seriatim.checker.Anomaly;
import seriatim.checker.Argument;
import seriatim.checker.Operation;

/**
 * The content of an {@link Anomaly}, whose constructor is not public.
 *
 * @param closed whether the core holds every write that its operations could have seen
 */
public record Violation(
    String name,
    String summary,
    List<Operation> core,
    boolean minimal,
    boolean eachRegisterFine,
    Argument argument,
    List<String> otherWrites,
    boolean closed) {}
