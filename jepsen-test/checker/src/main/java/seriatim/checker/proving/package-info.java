/** Runs the searches on a history, and replays or shrinks what they find. Not API. */
@NullMarked
package seriatim.checker.proving;

import org.jspecify.annotations.NullMarked;
