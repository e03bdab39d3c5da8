/**
 * An exact checker of register histories that proves its verdicts.
 *
 * <pre>{@code
 * Result result = Checker.of(Model.SEQUENTIAL).check(History.read(path));
 * }</pre>
 *
 * <p>The public types of this package are the library's whole API; its sub-packages are not API. Of
 * those, {@code proving} builds on {@code explaining}, that on {@code reading}, and all three on
 * {@code search} and {@code syntax}.
 */
@NullMarked
package seriatim.checker;

import org.jspecify.annotations.NullMarked;
