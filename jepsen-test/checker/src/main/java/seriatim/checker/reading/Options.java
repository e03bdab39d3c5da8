package seriatim.checker.reading;

import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import seriatim.checker.HistoryReader;
import seriatim.checker.Operation.Function;
import seriatim.checker.syntax.Field;

/**
 * How to read a file.
 *
 * @param unknownInitial whether each register starts with some value of its own
 * @param ignored the functions whose failures say nothing, whatever their errors
 * @param order where real time comes from, or null if the user has not said
 * @param fields the names that the user has given
 */
public record Options(
    @Nullable Object initial,
    boolean unknownInitial,
    Set<Function> ignored,
    HistoryReader.@Nullable Order order,
    Map<Field, String> fields) {}
