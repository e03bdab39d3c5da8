/** Programs that were written for Maelstrom's {@code lin-kv} workload. Not API. */
@NullMarked
package seriatim.harness.maelstrom;

import org.jspecify.annotations.NullMarked;
