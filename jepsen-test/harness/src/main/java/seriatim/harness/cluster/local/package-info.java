/** Clusters on this machine: the sandbox, and processes linked through relays. Not API. */
@NullMarked
package seriatim.harness.cluster.local;

import org.jspecify.annotations.NullMarked;
