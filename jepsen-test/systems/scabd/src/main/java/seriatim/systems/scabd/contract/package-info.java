/**
 * Holds a build of the node to what its documentation promises, on real sockets and files. It uses
 * only what is public: the flags, the wire, the log's format and the Java API. It sets no upper
 * bound on any time but the patience, so a slow machine cannot fail it. Not API.
 */
@NullMarked
package seriatim.systems.scabd.contract;

import org.jspecify.annotations.NullMarked;
