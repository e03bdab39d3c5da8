/**
 * The gate: other commands, run as child processes within one budget, and their verdict. Not API.
 */
@NullMarked
package seriatim.harness.gate;

import org.jspecify.annotations.NullMarked;
