package seriatim.harness.gate;

import java.util.List;

/**
 * One command that the gate runs.
 *
 * @param part the steps whose counts are added up, such as "simulator"
 * @param name what this step tries. A name that is required must pass once.
 * @param arguments the command and its flags, apart from {@code --store}
 * @param required whether it runs even when the budget is spent
 * @param yields whether it gets only the processor time that the other steps leave
 */
public record GateStep(
    String part, String name, List<String> arguments, boolean required, boolean yields) {}
