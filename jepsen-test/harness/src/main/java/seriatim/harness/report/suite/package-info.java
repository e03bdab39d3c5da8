/** The outcome of many runs taken together. Not API. */
@NullMarked
package seriatim.harness.report.suite;

import org.jspecify.annotations.NullMarked;
