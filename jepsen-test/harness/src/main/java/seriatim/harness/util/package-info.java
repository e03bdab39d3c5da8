/** Threads, shell words and users' programs. Nothing here knows of stores or tests. Not API. */
@NullMarked
package seriatim.harness.util;

import org.jspecify.annotations.NullMarked;
