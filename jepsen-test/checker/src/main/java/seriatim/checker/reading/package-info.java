/** Pairs the events of a file into operations, and holds them as columns. Not API. */
@NullMarked
package seriatim.checker.reading;

import org.jspecify.annotations.NullMarked;
