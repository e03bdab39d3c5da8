/** Machines that obey a shell agent, however a command reaches them. Not API. */
@NullMarked
package seriatim.harness.cluster.agent;

import org.jspecify.annotations.NullMarked;
