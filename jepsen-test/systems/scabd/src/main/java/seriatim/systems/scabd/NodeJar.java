package seriatim.systems.scabd;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import seriatim.harness.api.UsageException;

/**
 * A runnable build of the node.
 *
 * @param label its name, version and the start of its SHA-256
 */
public record NodeJar(Path path, String label) {
  public static NodeJar at(Path path) {
    try (JarFile jar = new JarFile(path.toFile())) {
      Attributes attributes =
          Objects.requireNonNullElseGet(jar.getManifest(), Manifest::new).getMainAttributes();
      if (attributes.getValue(Attributes.Name.MAIN_CLASS) == null) {
        throw new UsageException(path + " names no main class. Give a runnable scabd-node.jar.");
      }
      String version =
          Objects.requireNonNullElse(
              attributes.getValue(Attributes.Name.IMPLEMENTATION_VERSION), "unversioned");
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(path));
      return new NodeJar(
          path,
          path.getFileName() + " " + version + " sha256:" + HexFormat.of().formatHex(hash, 0, 6));
    } catch (IOException e) {
      throw new UsageException(path + " cannot be read as a jar: " + e.getMessage());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }

  /** Whether one of the classes that make up its command line names this flag. */
  public boolean knowsFlag(String flag) {
    try (JarFile jar = new JarFile(path.toFile())) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().matches("seriatim/node/[^/]+")
            && RespWire.text(jar.getInputStream(entry).readAllBytes()).contains(flag)) {
          return true;
        }
      }
      return false;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
