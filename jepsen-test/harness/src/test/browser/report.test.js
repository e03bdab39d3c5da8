// Opens real reports in headless Chromium and uses their controls. Run by .ci/browser.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { PROGRAM, launch, scratch, seriatim, settled, visit, write } from "./bench.js";
import { EXITED, HISTORIES, MARKUP, UNTIMELY } from "./histories.js";

const PLANTED = "store/latest/report.html";
let browser;

before(async () => {
  browser = await launch();
  for (const [name, events] of Object.entries(HISTORIES)) {
    write(name, events.map((event) => `${JSON.stringify(event)}\n`).join(""));
  }
  Object.entries(EXITED).forEach(([name, text]) => write(`store/mock/exited/${name}`, text));
  Object.entries(UNTIMELY).forEach(([name, text]) => write(`untimely/${name}`, text));
  await seriatim(1, "analyze", "untimely");
  await seriatim(1, "check", "--report", "out", ...Object.keys(HISTORIES));
  await seriatim(1, "check", "--report", "strict", "--model", "linearizable", "stale");
  await seriatim(1, "analyze", "store/mock/exited");
  await seriatim(1, "sim", "--bug", "no-write-back", "--seed", "1", "--seeds", "5000");
});

after(() => browser?.close());

function pageTest(name, address, use, options) {
  test(name, () => visit(browser, address, use, options));
}

const press = (page, name) => page.getByRole("button", { name }).first().click();
const texts = (page, selector) => page.locator(selector).allTextContents();
const says = async (page, selector, pattern) =>
  assert.match((await texts(page, selector)).join("\n"), pattern);
const inView = async (page) =>
  Number((await page.textContent(".status")).split(" ")[0].replace(",", ""));
const pixels = (page, selector) =>
  page
    .locator(selector)
    .first()
    .evaluate((canvas) => canvas.toDataURL());

async function download(page, name) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    press(page, "Download the core"),
  ]);
  await file.saveAs(join(scratch, name));
}

pageTest(
  "an anomaly shows its core alone, which downloads and fails",
  "out/crossed.html",
  async (page) => {
    await says(page, "h1", /invalid The history is not sequentially consistent/);
    await says(page, ".rerun code", /seriatim check .*crossed$/);
    assert.deepEqual(await texts(page, ".anomaly .lane text"), ["process 0", "process 1"]);
    assert.equal(await page.locator(".anomaly .box").count(), 4);
    assert.deepEqual((await texts(page, ".anomaly .arrow text")).sort(), [
      "1 then",
      "2 missed",
      "3 then",
      "4 missed",
    ]);
    await page.hover('.words li[data-step="2"]');
    assert.deepEqual(await texts(page, ".arrow.lit text"), ["2 missed"]);
    await page.locator(".box", { hasText: 'read "door"' }).click();
    await says(
      page,
      ".inspector",
      /process 1's read "door" = nil.*the initial value.*Missedprocess 0's write/,
    );
    await download(page, "core.edn");
    await seriatim(1, "check", "core.edn");
  },
);

pageTest(
  "a case split is shown case by case",
  "out/split.html",
  async (page) => {
    const suppositions = new Set();
    for (const each of await page.locator(".cases button").all()) {
      await each.click();
      suppositions.add(await page.textContent(".supposition"));
      await says(page, ".conclusion", /This case is impossible/);
      await says(page, ".arrow text", /1a /);
      await press(page, "Show why");
      await says(page, ".arrow text", /2a /);
      await page.getByText("Why?").first().click();
      await page.waitForSelector(".words details li");
    }
    assert.equal(suppositions.size, 2);
  },
  { colorScheme: "dark" },
);

pageTest(
  "a stale read moves before the write it missed in the proven order",
  "out/stale.html",
  async (page) => {
    await says(page, "h1", /valid The history is sequentially consistent/);
    const leftToRight = (figure) =>
      page
        .locator("#stale .diagram")
        .nth(figure)
        .locator(".label")
        .evaluateAll((labels) =>
          labels
            .sort((a, b) => a.getBoundingClientRect().x - b.getBoundingClientRect().x)
            .map((label) => label.textContent),
        );
    assert.deepEqual(await leftToRight(0), ['write "x" = 1', 'write "x" = 2', 'read "x" = 1']);
    assert.deepEqual(await leftToRight(1), ['write "x" = 1', 'read "x" = 1', 'write "x" = 2']);
    await press(page, "Show it in the timeline");
    await says(page, ".inspector", /Sawprocess 0's write "x" = 1Missedprocess 0's write "x" = 2/);
    await press(page, "Proven order");
    await says(page, ".status", /^3 operations in view, from place/);
    await page.press("#timeline canvas", "ArrowRight");
    await says(page, ".inspector h4", /write "x" = 2/);
    await says(page, "#plots", /In all, 1 stale read\./);
    await page.getByRole("group", { name: "Outcome" }).getByText("failed").click();
    await says(page, ".plot >> nth=0", /^(?!.*read).*write p50/);
  },
);

pageTest("the timeline filters, zooms and selects", "out/stale.html", async (page) => {
  for (const [name, label, count] of [
    ["key", '"y"', 3],
    ["process", "0", 2],
    ["outcome", "failed", 1],
  ]) {
    await page.selectOption(`[name=${name}]`, { label });
    assert.equal(await inView(page), count);
    await page.selectOption(`[name=${name}]`, "");
  }
  await press(page, "Zoom in");
  assert.equal(await inView(page), 2);
  await press(page, "Show all");
  assert.equal(await inView(page), 6);

  await page.locator("#timeline canvas").scrollIntoViewIfNeeded();
  const { x, y, width } = await page.locator("#timeline canvas").boundingBox();
  const [gutter, secondLane] = [104, 85];
  const at = (ms) => [x + gutter + ((width - gutter) * ms) / 11, y + secondLane];
  await page.mouse.click(...at(4.5));
  await says(page, ".inspector", /^process 1's read "x" = 1.*Sawprocess 0's write "x" = 1/);
  await page.mouse.move(...at(1.5));
  await page.mouse.down();
  await page.mouse.move(...at(7.5));
  await page.mouse.up();
  assert.equal(await inView(page), 3);
});

pageTest(
  "the same read is an anomaly where linearizability is asked for",
  "strict/stale.html",
  async (page) => {
    await says(page, "h1", /not linearizable/);
    await says(page, ".download code", /check --model linearizable core.edn/);
    assert.equal(await page.locator("#stale").count(), 0);
  },
);

for (const [name, why] of [
  ["unknown", /no operation was :ok/],
  ["empty", /there are no operations/],
]) {
  pageTest(`an ${name} history says why and what to change`, `out/${name}.html`, async (page) => {
    await says(page, "h1 .badge", /unknown/);
    await says(page, ".lede", why);
    await says(page, ".advice", /What to change: .*reach the store/);
  });
}

pageTest(
  "markup stays text",
  "out/markup.html",
  async (page) => {
    await says(page, ".anomaly .chip", /<\/script><!--<img src=x/);
    assert.ok((await texts(page, ".where td")).includes(MARKUP));
    await press(page, "timeline");
    assert.ok((await page.textContent(".inspector")).includes(MARKUP));
    await says(page, ".under .network", /start "<\/script>/);
    assert.equal(await page.locator("img").count(), 0);
    await download(page, "markup.edn");
    await seriatim(1, "check", "markup.edn");
  },
  { viewport: { width: 700, height: 700 } },
);

pageTest(
  "repeated values get a small core, with their other writes summed up",
  "out/repeats.html",
  async (page) => {
    await says(page, ".anomaly h3", /Own write missed/);
    assert.equal(await page.locator(".anomaly .box").count(), 3);
    await says(page, ".others", /Each of the other 2 writes of 2 came before process 0's write 1/);
    await download(page, "repeats.edn");
    await seriatim(1, "check", "repeats.edn");
  },
);

pageTest(
  "a read with a few sources has a case for each, and processes may have names",
  "out/counted.html",
  async (page) => {
    await says(page, ".cases", /nothing fixes which write was seen/);
    await says(page, ".supposition", /Suppose process .* saw process writer \d's write 1/);
    await says(page, ".anomaly .lane text", /process 7\nprocess ann\nprocess bob/);
  },
);

pageTest(
  "a failed write that was read is drawn beside the read",
  "out/unwritten.html",
  async (page) => {
    await says(page, ".box.fail", /write "x" = 5/);
    await says(page, ".words", /reported as failed/);
  },
);

pageTest(
  "a long history says what was thinned, and is whole at its anomaly",
  "out/long.html",
  async (page) => {
    await says(page, "#timeline", /Thinned: the timeline holds [\d,]+ of 52,000 operations/);
    await press(page, "timeline");
    for (let times = 0; times < 3; times++) await press(page, "Zoom out");
    const [from, to] = (await page.textContent(".status")).match(/[\d.]+(?= s)/g).map(Number);
    assert.ok(to - from > 0.05 && Math.abs((await inView(page)) - (to - from) / 0.002) < 3);
  },
);

pageTest("a core too large to draw still downloads", "out/ring.html", async (page) => {
  await says(page, ".anomaly", /too large to draw.*first 120 of 140 operations/s);
  await download(page, "ring.edn");
  await seriatim(1, "check", "ring.edn");
});

pageTest("thousands of unfinished writes fit one screen", "out/crowd.html", async (page) => {
  assert.equal(await inView(page), 3000);
  assert.ok((await page.locator("#timeline canvas").boundingBox()).height < 600);
  await page.selectOption("[name=outcome]", "info");
  await page.press("#timeline canvas", "ArrowRight");
  await says(page, ".inspector", /never ended/);
});

pageTest("a run can fail by its logical times alone", "untimely/report.html", async (page) => {
  await says(page, "h1", /invalid The history breaks the logical-time invariant/);
  await says(page, ".where", /9007199254740995 to 9007199254740997/);
  await says(page, ".download", /does not test logical times/);
});

pageTest("a run can fail with no anomaly", "store/mock/exited/report.html", async (page) => {
  await says(page, "h1", /invalid A node exited on its own/);
  assert.equal(await page.locator("#anomalies").count(), 0);
  assert.equal(await page.locator(".network .one-way").count(), 1);
  await says(page, "#logs .line", /<\/script><!--<img src=x/);
});

pageTest(
  "a planted bug leads to its nodes, its moment and its log lines",
  PLANTED,
  async (page) => {
    await says(page, ".summary", /with the bug no-write-back.*sim --seed \d+/);
    await says(page, ".anomaly .caption", /on n\d/);
    const row = page.locator(".where tbody tr").last();
    await row.getByRole("button", { name: "log" }).dispatchEvent("click");
    await says(
      page,
      ".log .rule ~ .during",
      new RegExp(`process ${await row.locator("td").first().textContent()} `),
    );
    const all = await inView(page);
    await row.getByRole("button", { name: "timeline" }).dispatchEvent("click");
    assert.ok((await inView(page)) < all);
    for (const summary of (await page.locator(".anomaly > summary").all()).slice(1))
      await summary.click();
    await page.waitForFunction(() => !document.querySelector(".anomaly:not(:has(.download))"));
  },
);

pageTest(
  "the plots answer the pointer, and everything follows the colour scheme",
  PLANTED,
  async (page) => {
    await says(page, "#plots h3", /Latency\nThroughput\nAvailability/);
    await page.locator(".u-over").nth(1).hover();
    await settled(page);
    await says(page, ".u-legend", /read ok\d/);
    for (const selector of ["#timeline canvas", "#plots canvas"]) {
      await page.emulateMedia({ colorScheme: "light" });
      await settled(page);
      const light = await pixels(page, selector);
      await page.emulateMedia({ colorScheme: "dark" });
      await settled(page);
      assert.notEqual(await pixels(page, selector), light);
    }
  },
);

pageTest("a plot's time ticks are evenly spaced at any width", "out/stale.html", async (page) => {
  await page.evaluate(() => {
    CanvasRenderingContext2D.prototype.fillText = function (text) {
      (this.canvas.written ??= []).push(text);
    };
  });
  for (const width of [500, 540, 580, 900]) {
    await page.setViewportSize({ width, height: 768 });
    await settled(page);
    const written = await page
      .locator("#plots canvas")
      .nth(1)
      .evaluate((canvas) => canvas.written);
    const ticks = [...new Set(written.filter((text) => text.endsWith(" ms")))].map(parseFloat);
    assert.ok(ticks.length > 2);
    assert.deepEqual(
      ticks,
      ticks.map((_, index) => index * ticks[1]),
    );
  }
});

test("without scripts a report is its text", async () => {
  const page = await browser.newPage({ javaScriptEnabled: false });
  await page.goto(`file://${scratch}/out/crossed.html`);
  await says(page, "#plain", /invalid.*store buffering.*go round in a circle/s);
  await page.close();
});

test("serve leads from its list to a working report", async () => {
  const server = spawn(PROGRAM, ["serve", "--port", "0"], {
    cwd: scratch,
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const { value: line } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    await visit(browser, line.match(/http:\S+/)[0], async (page) => {
      assert.deepEqual(await texts(page, "tbody .badge"), ["invalid", "invalid"]);
      await page.locator("tbody a").first().click();
      await page.waitForSelector(".diagram");
      await download(page, "served.edn");
    });
  } finally {
    if (server.kill()) await once(server, "exit");
  }
});
