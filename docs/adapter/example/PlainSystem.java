package example;

import java.util.List;
import seriatim.harness.api.Db;
import seriatim.harness.api.Settings;
import seriatim.harness.api.SystemUnderTest;

/** Gives the store a name for {@code --system}. */
public final class PlainSystem implements SystemUnderTest {
  @Override
  public String name() {
    return "plain";
  }

  @Override
  public List<String> algorithms() {
    return List.of("mw-abd", "sc-abd");
  }

  @Override
  public Db configure(Settings settings) {
    return new PlainDb(settings);
  }
}
