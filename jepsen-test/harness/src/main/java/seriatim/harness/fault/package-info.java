/** The words that all layers share: which faults there are, and whom they strike. Not API. */
@NullMarked
package seriatim.harness.fault;

import org.jspecify.annotations.NullMarked;
