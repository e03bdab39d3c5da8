package seriatim.systems.scabd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The bytes that stand for one run's keys and values. The history keeps the short names, such as
 * {@code r3} and {@code 17}, while the node gets anything from nothing to its limits. Bytes that
 * come back changed turn into a name that nobody wrote. Names are printable ASCII. Thread-safe.
 */
public final class Payloads {
  /** The documented limits. They are not read from the node, which might have them wrong. */
  public static final int KEY_BYTES_MAX = 1024;

  public static final int VALUE_BYTES_MAX = 1 << 20;

  /** Bytes that mean something to a protocol, a log or a string. None is printable. */
  private static final byte[] AWKWARD = {0, '\r', '\n', '\t', ' ', (byte) 0xA5, (byte) 0x80, -1};

  private static final int NOISE_OFFSETS = 1 << 12;
  private static final byte[] NOISE = noise();
  private static final int QUOTED_BYTES = 12;

  private final long seed;
  private final int valueBytesMax;
  private final Map<String, byte[]> keys = new ConcurrentHashMap<>();
  private final AtomicBoolean emptyKeyTaken = new AtomicBoolean();

  /** The empty value cannot carry its name, so each register gets it once. */
  private final Map<String, String> emptyValues = new ConcurrentHashMap<>();

  /** With {@code valueBytesMax} of 0, every key and value is just its name. */
  public Payloads(long seed, int valueBytesMax) {
    this.seed = seed;
    this.valueBytesMax = valueBytesMax;
  }

  private static byte[] noise() {
    byte[] noise = new byte[VALUE_BYTES_MAX + NOISE_OFFSETS];
    new SplittableRandom(0).nextBytes(noise);
    return noise;
  }

  /** The key for a register. The caller must not change it. */
  public byte[] key(String name) {
    return valueBytesMax == 0
        ? name.getBytes(ISO_8859_1)
        : keys.computeIfAbsent(name, this::makeKey);
  }

  /** The name of a key that {@link #key} gave out. It is slow. */
  public String nameOfKey(byte[] key) {
    if (valueBytesMax == 0) {
      return new String(key, ISO_8859_1);
    }
    return keys.entrySet().stream()
        .filter(known -> Arrays.equals(known.getValue(), key))
        .map(Map.Entry::getKey)
        .findAny()
        .orElseGet(() -> damaged(key));
  }

  /** Most of a run's keys share a form, so that a node that confuses such keys gets the chance. */
  private byte[] makeKey(String name) {
    byte[] text = name.getBytes(ISO_8859_1);
    SplittableRandom own = randomFor(name);
    if (own.nextInt(6) == 0 && !emptyKeyTaken.getAndSet(true)) {
      return new byte[0];
    }
    if (own.nextInt(10) == 0) {
      return padded(text, KEY_BYTES_MAX, own);
    }
    SplittableRandom form = own.nextInt(4) == 0 ? own : randomFor("");
    return switch (form.nextInt(6)) {
      case 0 -> spelt(text, "Aa", "BB"); // These all have one hash code.
      case 1 -> spelt(text, "k", "K");
      case 2 -> spelt(text, "\u00fe", "\u00ff"); // As UTF-8, these are all the same nonsense.
      case 3 -> padded(text, edgyLength(form, 300), form);
      default -> text;
    };
  }

  private static byte[] spelt(byte[] text, String zero, String one) {
    StringBuilder bits = new StringBuilder();
    for (byte letter : text) {
      for (int bit = 0; bit < 7; bit++) {
        bits.append((letter >> bit & 1) == 0 ? zero : one);
      }
    }
    return bits.length() > KEY_BYTES_MAX ? text : bits.toString().getBytes(ISO_8859_1);
  }

  private static byte[] padded(byte[] text, int length, SplittableRandom random) {
    byte[] key = new byte[Math.max(length, text.length)];
    Arrays.fill(key, awkward(random));
    System.arraycopy(
        text, 0, key, random.nextBoolean() ? 0 : key.length - text.length, text.length);
    return key;
  }

  /** The bytes to write to a register for the value of this name. */
  public byte[] value(String key, String name) {
    if (valueBytesMax == 0) {
      return name.getBytes(ISO_8859_1);
    }
    if (randomFor("empty " + name).nextInt(16) == 0) {
      emptyValues.putIfAbsent(key, name);
    }
    return name.equals(emptyValues.get(key)) ? new byte[0] : spell(name);
  }

  /** The length of a value that {@link #value} gave out. */
  int length(String key, String name) {
    return name.equals(emptyValues.get(key)) ? 0 : lengthOf(name, randomFor(name));
  }

  /** The name of what a read of this register returned. */
  public @Nullable String nameOfValue(String key, byte @Nullable [] value) {
    if (value == null || valueBytesMax == 0) {
      return value == null ? null : new String(value, ISO_8859_1);
    }
    return value.length == 0 ? emptyValues.getOrDefault(key, damaged(value)) : nameOfValue(value);
  }

  /** The name of a value that is not empty. */
  public String nameOfValue(byte[] value) {
    int from = isPrintable(value[0]) ? 0 : 1;
    int to = from;
    while (to < value.length && to < KEY_BYTES_MAX && isPrintable(value[to])) {
      to++;
    }
    String name = new String(value, from, to - from, ISO_8859_1);
    return !name.isEmpty() && Arrays.equals(spell(name), value) ? name : damaged(value);
  }

  /** The name alone, or else the name between two awkward bytes, and then filling. */
  private byte[] spell(String name) {
    byte[] text = name.getBytes(ISO_8859_1);
    SplittableRandom random = randomFor(name);
    int length = lengthOf(name, random);
    if (length == text.length) {
      return text;
    }
    int offset = random.nextInt(NOISE_OFFSETS);
    byte[] value = Arrays.copyOfRange(NOISE, offset, offset + length);
    if (random.nextBoolean()) {
      Arrays.fill(value, random.nextInt(length), length, awkward(random));
    }
    value[0] = awkward(random);
    System.arraycopy(text, 0, value, 1, text.length);
    value[1 + text.length] = awkward(random);
    if (length > text.length + 4 && random.nextInt(4) == 0) {
      value[length - 2] = '\r';
      value[length - 1] = '\n';
    }
    return value;
  }

  /** Long values are rare, so that a run spends its time on operations and not on copying. */
  private int lengthOf(String name, SplittableRandom random) {
    int lot = random.nextInt(200);
    if (valueBytesMax == 0 || lot >= 100) {
      return name.length();
    }
    int length =
        lot == 0
            ? valueBytesMax
            : edgyLength(random, lot < 10 ? valueBytesMax : Math.min(valueBytesMax, 300));
    return Math.max(length, name.length() + 2);
  }

  /** A length of any order of magnitude up to {@code max}, and often next to a power of two. */
  public static int edgyLength(SplittableRandom random, int max) {
    int power = 1 << random.nextInt(32 - Integer.numberOfLeadingZeros(max));
    return Math.min(
        max, power + (random.nextBoolean() ? random.nextInt(-1, 2) : random.nextInt(power)));
  }

  private SplittableRandom randomFor(String name) {
    return new SplittableRandom(seed * 0x2545F4914F6CDD1DL + name.hashCode());
  }

  private static byte awkward(SplittableRandom random) {
    return AWKWARD[random.nextInt(AWKWARD.length)];
  }

  private static boolean isPrintable(byte character) {
    return character > ' ' && character <= '~';
  }

  private static String damaged(byte[] bytes) {
    return "damaged: "
        + bytes.length
        + " bytes, 0x"
        + HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, QUOTED_BYTES))
        + (bytes.length > QUOTED_BYTES ? "..." : "");
  }
}
