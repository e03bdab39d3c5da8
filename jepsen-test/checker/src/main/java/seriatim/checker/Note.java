package seriatim.checker;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * An event that is not an operation, such as one of the {@code :nemesis}. It is not checked.
 *
 * @param position its place among all the history's events, from 0
 * @param process the name without a colon, such as {@code nemesis}
 * @param f the name without a colon, or empty if the event has none
 * @param value from a file, plain data: maps with string keys, lists (for sets too), strings (for
 *     keywords too, without the colon), numbers (Long where they fit) and booleans
 */
public record Note(
    int position, OptionalLong timeNanos, String process, String f, @Nullable Object value) {}
