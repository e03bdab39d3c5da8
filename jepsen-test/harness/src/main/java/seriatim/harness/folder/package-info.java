/** A store in a folder, as {@code system.toml} describes it. Not API. */
@NullMarked
package seriatim.harness.folder;

import org.jspecify.annotations.NullMarked;
