/** {@code seriatim serve}: the store's runs in a browser, on loopback. Not API. */
@NullMarked
package seriatim.harness.report.serve;

import org.jspecify.annotations.NullMarked;
