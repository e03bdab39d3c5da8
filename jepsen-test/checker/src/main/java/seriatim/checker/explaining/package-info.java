/** Names anomalies, argues them in steps, and puts results into words. Not API. */
@NullMarked
package seriatim.checker.explaining;

import org.jspecify.annotations.NullMarked;
