package seriatim.harness.run;

import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import seriatim.harness.api.Completion;
import seriatim.harness.api.UsageException;
import seriatim.harness.cluster.ForeignDb;
import seriatim.harness.cluster.Nodes;
import seriatim.harness.cluster.TestCluster;
import seriatim.harness.fault.FaultKind;
import seriatim.harness.fault.Situation;
import seriatim.harness.store.HistoryWriter;
import seriatim.harness.store.Reached;
import seriatim.harness.store.Recorder;
import seriatim.harness.store.RunFolder;
import seriatim.harness.workload.Tally;
import seriatim.harness.workload.WorkloadContext;

/** Runs one test as far as its history on disk, and tears the cluster down. */
public final class TestRun {
  /** The line of the harness's log after which an error is the nodes' failure to come up. */
  public static final String STARTING = "starting the nodes";

  private final TestPlan plan;
  private final Path store;
  private final RunFolder folder;
  private final RunLog log;
  private final Tally tally = new Tally();
  private final LoadClock load = new LoadClock(this::nowNanos);
  private volatile Supplier<String> status = () -> "";
  private volatile long originNanos;
  private volatile boolean nodeExited;
  private boolean began;

  /** Whether the user's own programs were tried and failed. */
  private boolean tried;

  private TestRun(TestPlan plan, Path store, RunFolder folder, RunLog log) {
    this.plan = plan;
    this.store = store;
    this.folder = folder;
    this.log = log;
  }

  /**
   * Runs the plan into a new folder of {@code store}, showing progress on {@code err}. The folder
   * becomes the latest only once the run can no longer be refused.
   */
  @SuppressWarnings("try") // The guard and the progress line only need closing.
  public static RunFolder run(TestPlan plan, Path store, PrintWriter err)
      throws IOException, InterruptedException {
    RunFolder folder = RunFolder.begin(store, plan.description().startedAt(Instant.now()));
    err.println("Testing " + plan.description().headline());
    err.flush();
    try (ExitGuard guard = new ExitGuard(err);
        RunLog log = new RunLog(folder.harnessLog())) {
      log.add(plan.description().rerunCommand());
      TestRun run = new TestRun(plan, store, folder, log);
      Optional<String> lastWord;
      try (ProgressLine line = new ProgressLine(err, () -> run.status.get())) {
        lastWord = run.onCluster();
      } catch (IOException | InterruptedException | RuntimeException e) {
        log.add("the run was cut short: " + e);
        if (run.began) {
          err.println(
              "The run was cut short. `analyze` can judge what it left in " + folder.path());
        } else if (!(e instanceof UsageException && !run.tried && folder.discardIfBlank())) {
          err.println("The run did not begin. Its logs are in " + folder.path());
        }
        err.flush();
        throw e;
      }
      log.add(lastWord.orElse("the cluster is torn down"));
      lastWord.ifPresent(err::println);
      err.flush();
    }
    if (plan.db() instanceof Reached.Source counting) {
      counting.reached().writeInto(folder.path());
    }
    return folder;
  }

  /** Returns what the user should know of the cluster afterwards. */
  @SuppressWarnings("try") // The clients' side only needs closing.
  private Optional<String> onCluster() throws IOException, InterruptedException {
    phase("preparing the hosts");
    Set<FaultKind> faults = plan.description().faults().kinds(plan.description().members().size());
    try (HistoryWriter history =
            new HistoryWriter(new FileOutputStream(folder.history().toFile()), this::nowNanos);
        TestCluster cluster = plan.cluster().open(folder, plan.db().peerPorts(), faults);
        Closeable clients = ForeignDb.attach(plan.db(), plan.cluster(), cluster, folder, faults)) {
      try {
        exercise(cluster, history);
        return cluster.finish();
      } finally {
        Thread.interrupted(); // An interrupt that is still pending must not stop the teardown.
        phase("tearing down");
      }
    }
  }

  private void exercise(TestCluster cluster, Recorder history)
      throws IOException, InterruptedException {
    originNanos = System.nanoTime();
    Nodes nodes =
        new Nodes(
            plan.db(),
            cluster.hosts(),
            plan.startTimeout(),
            (node, exitStatus) -> {
              nodeExited = true;
              log.add(node + " exited on its own with status " + exitStatus);
              history.nodeExited(node, exitStatus);
            });
    phase(STARTING);
    try {
      nodes.bringUp();
    } catch (UsageException e) {
      if (plan.db() instanceof ForeignDb) {
        folder.makeLatest(store); // The logs show what is wrong with the user's programs.
        tried = true;
      }
      throw e;
    } catch (IOException e) {
      if (e instanceof InterruptedIOException) {
        throw e;
      }
      folder.makeLatest(store); // Nodes that fail to start are no refusal, and their logs matter.
      throw new IOException((e.getMessage() + "\n" + plan.cluster().startAdvice()).strip(), e);
    }

    boolean redirects =
        plan.db() instanceof ForeignDb
            && !plan.description().promises().hasRedirects()
            && !plan.description().faults().words().isEmpty()
            && nodes.clientRedirects(cluster.network());
    folder.makeLatest(store);
    began = true;
    originNanos = System.nanoTime();
    log.add(RunFolder.TIME_ZERO);
    if (redirects) {
      history.note(Recorder.CLIENT_REDIRECTS, null);
    }
    long gapNanos = plan.rate() == 0 ? 0 : (long) (1e9 * plan.concurrency() / plan.rate());
    WorkloadContext context =
        new WorkloadContext(
            nodes.members(),
            plan.description().promises(),
            gapNanos,
            plan.opTimeout(),
            nodes.haveCas());
    Injector injector = new Injector(plan, nodes, cluster, context, history, log, load);
    status = () -> describe(injector.situation());
    try (ClientThreads clients =
        new ClientThreads(plan, context, nodes::client, history, tally, this::nowNanos)) {
      clients.startWorkload();
      new Nemesis(
              plan,
              injector,
              tally,
              this::nowNanos,
              load,
              () -> {
                clients.rethrowFailure();
                nodes.noticeExits();
                return !nodeExited; // That settles the verdict.
              })
          .run();

      phase("healed; making the final reads");
      nodes.start(nodes.members());
      clients.finishWorkload();
      history.note(Recorder.FINAL_READS, null);
      clients.readFinally();
      nodes.noticeExits();
      injector.noteIdleDisks();
      history.note(Recorder.FINISHED, null);
    }
  }

  private long nowNanos() {
    return System.nanoTime() - originNanos;
  }

  private void phase(String name) {
    log.add(name);
    status = () -> name;
  }

  private String describe(Situation situation) {
    String faults =
        situation.faults().stream()
            .map(fault -> fault.describe(situation.members()))
            .collect(Collectors.joining(", "));
    return String.format(
            Locale.ROOT,
            "%3d/%d s  %,d ok  %,d fail  %,d info  %s",
            load.counted().toSeconds(),
            plan.timeLimit().toSeconds(),
            tally.total(Completion.Type.OK),
            tally.total(Completion.Type.FAIL),
            tally.total(Completion.Type.INFO),
            load.describeWait().orElse(faults))
        .stripTrailing();
  }
}
