import assert from "node:assert/strict";
import { chromium, type Page } from "playwright-core";
import { corpusPath } from "../support/corpus.ts";
import { testWith } from "../support/needs.ts";
import { browserPath } from "../support/programs.ts";
import { OVEN } from "./oven.ts";
import { eventually } from "../support/eventually.ts";
import { serve } from "./served.ts";

interface Tab extends AsyncDisposable {
  readonly page: Page;
  /** Console errors, exceptions, and requests to anywhere else. */
  readonly faults: string[];
}

async function openTab(url: string, width = 1400): Promise<Tab> {
  const browser = await chromium.launch({ executablePath: browserPath(), args: ["--disable-background-networking"] });
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const faults: string[] = [];
  page.setDefaultTimeout(60_000);
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(`asked for ${request.url()}`));
  await page.goto(url);
  return { page, faults, [Symbol.asyncDispose]: () => browser.close() };
}

const control = (page: Page, label: string) => page.getByLabel(label, { exact: true }).first();
const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).first().click();

async function enter(page: Page, label: string, text: string): Promise<void> {
  await control(page, label).fill(text);
  await page.keyboard.press("Enter");
}

/** How far across a panel's canvas its bright, warm pixels lie on average; 0 if there are none. */
function brightColumn(page: Page, panel: string): Promise<number> {
  return page.evaluate(`{
    const canvas = document.querySelector("${panel} canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let [sum, count] = [0, 0];
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] > 200 && data[at + 2] < 180) [sum, count] = [sum + at / 4 % canvas.width, count + 1];
    }
    count && sum / count;
  }`);
}

testWith({ browser: true }, "a user moves a motor, sees the value and the frame change, and runs a scan", async () => {
  await using twin = await serve(["run", "beamline.yaml", "--speed", "20"]);
  await using tab = await openTab(twin.url);
  const { page } = tab;
  await page.locator("#camera").waitFor();
  const before = await eventually(() => brightColumn(page, "#camera"));
  await enter(page, "x.setpoint", "4");
  await page.locator('[data-signal="x.position"]', { hasText: "4.000" }).waitFor();
  await eventually(async () => await brightColumn(page, "#camera") > before + 15);

  await enter(page, "x.setpoint", "99");
  await page.locator('[data-device="x"]').getByRole("alert").getByText("its limits are -5 to 5 mm").waitFor();
  await page.locator("#recent-errors").getByText("cannot go to 99").waitFor();

  await control(page, "Points").fill("7");
  await press(page, "Start scan");
  await page.getByText("7 of 7 points").waitFor();
  await page.locator("#scan .plot p").waitFor({ state: "hidden" });
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("scan_0001.nxs").click()]);
  assert.deepEqual(Deno.readFileSync(await download.path()), Deno.readFileSync(twin.folder.join("out/scan_0001.nxs")));

  await press(page, "New scan");
  await control(page, "Points").fill("100000");
  await press(page, "Start scan");
  for (const name of ["Pause scan", "Resume scan", "Abort scan"]) await press(page, name);
  await page.locator("#scan").getByText("aborted").waitFor();

  await page.locator('[data-device="camera"] .name').click();
  await enter(page, "camera.params.amplitude", "500");
  await eventually(async () => (await twin.get("/api/signals/camera.params")).value.amplitude === 500);
  await control(page, "camera.model").selectOption("constant");
  await control(page, "camera.params.covariance").waitFor({ state: "detached" });
  await control(page, "shutter.target").click();
  await eventually(async () => (await twin.get("/api/signals/shutter.position")).value === 0);
  await enter(page, "Add a signal", "diode.exposure");
  await page.getByRole("img", { name: "diode.exposure against time" }).waitFor();

  await press(page, "Pause");
  await page.getByRole("button", { name: "Resume", exact: true }).waitFor();
  const { time } = await twin.get("/api/clock");
  await control(page, "Step size").selectOption("1 s");
  await press(page, "Step");
  await eventually(async () => (await twin.get("/api/clock")).time === time + 1e9);
  assert.deepEqual(tab.faults, []);
});

testWith({ browser: true }, "a user forces a signal, sees its alarm, clears the fault, and flies a scan", async () => {
  const alarms = "devices: { x: { alarms: { position: { hihi: 7 } } } }";
  await using twin = await serve(["run", "beamline.yaml", "alarms.yaml", "--speed", "20"], { "alarms.yaml": alarms });
  await using tab = await openTab(twin.url);
  const { page } = tab;
  const [faults, row] = [page.locator("#faults"), page.locator('[data-device="x"]')];
  await press(page, "New fault");
  await enter(page, "Target", "diode");
  await faults.getByRole("alert").getByText("diode cannot have a stall fault").waitFor();
  await faults.getByLabel("Kind").selectOption("force");
  await control(page, "Target").fill("x.position");
  await enter(page, "To read", "8");
  await faults.getByText("x.position = 8").waitFor();
  await row.locator('[data-alarm="major"]', { hasText: "8.000" }).waitFor();
  await row.getByText("major").waitFor();
  await press(page, "Clear force of x.position");
  await row.getByText("major").waitFor({ state: "hidden" });
  await faults.getByText("None.").waitFor();

  for (const [label, text] of Object.entries({ From: "-1", To: "1" })) await control(page, label).fill(text);
  await control(page, "Fly").check();
  const [request] = await Promise.all([page.waitForRequest("**/api/scans"), press(page, "Start scan")]);
  assert.equal(request.postDataJSON().fly, true);
  await page.locator("#scan").getByText("21 of 21 points").waitFor();
  assert.deepEqual(tab.faults, []);
});

testWith(
  { browser: true },
  "a plug-in gets its controls, names stay text, and a phone needs no sideways scroll",
  async () => {
    const name = `<img src=x onerror=alert(1)>/${"long".repeat(20)}`;
    const devices = { [name]: { type: "oven" }, [`${name}2`]: { type: "source", value: 1 } };
    const config = JSON.stringify({ devices: { ...devices, sink: { type: "sink", inputs: { a: `${name}2.value` } } } });
    await using twin = await serve(["run", "odd.yaml", "--plugin", "oven.ts"], { "oven.ts": OVEN, "odd.yaml": config });
    await using tab = await openTab(twin.url, 360);
    const { page } = tab;
    await page.locator("#devices").getByText(name, { exact: true }).click();
    await control(page, `${name}.fan`).click();
    await control(page, `${name}.mode`).selectOption("bake");
    await control(page, `${name}.purge`).click();
    await enter(page, `${name}.label`, "007");
    await enter(page, `${name}.gains.i`, "5");
    for (
      const [signal, value] of Object.entries({
        fan: true,
        mode: "bake",
        purges: 1,
        label: "007",
        gains: { p: 1, i: 5 },
      })
    ) {
      const path = `/api/signals/${encodeURIComponent(`${name}.${signal}`)}`;
      await eventually(async () => JSON.stringify((await twin.get(path)).value) === JSON.stringify(value));
    }
    await page.locator("#recent-errors").getByText("no sensor").waitFor();
    assert.equal(await page.locator("main img").count(), 0);
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
    assert.deepEqual(tab.faults, []);
  },
);

testWith({ browser: true, corpus: true }, "the keyboard finds and moves one of BEC's 200 devices", async () => {
  await using twin = await serve(["run", corpusPath("bec/demo_config.yaml"), "--speed", "max"]);
  await using tab = await openTab(twin.url);
  const { page, page: { keyboard } } = tab;
  await page.locator(".device").nth(200).waitFor({ state: "attached" });
  await keyboard.type("/samy");
  assert.equal(await page.locator(".device:visible").count(), 1);
  for (const key of ["Tab", "Tab", "7", "Enter"]) await keyboard.press(key);
  await page.locator('[data-signal="samy.position"]', { hasText: /^(6\.9|7\.0)/ }).waitFor();
  assert.deepEqual(tab.faults, []);
});

testWith({ browser: true }, "the page asks for the token once, and finds a restarted server by itself", async () => {
  await using first = await serve(["run", "beamline.yaml", "--token", "a&b"]);
  await using tab = await openTab(first.url);
  const { page } = tab;
  await page.getByLabel("token").fill("a&b");
  await page.keyboard.press("Enter");
  await page.locator('[data-device="diode"]').waitFor();
  assert.equal(page.url(), `${first.url}/`);
  await first.run.stop("SIGKILL");
  await page.getByText("reconnecting").waitFor();
  const args = ["run", "other.yaml", "--token", "a&b", "--serve", new URL(first.url).port];
  await using _second = await serve(args, { "other.yaml": "devices: { theta: { type: motor } }" });
  await page.locator('[data-device="theta"]').waitFor();
  await page.getByText("live", { exact: true }).waitFor();
});

testWith({ browser: true }, "a user sees each external program with its state", async () => {
  const script = "while read request; do echo {}; done";
  await using twin = await serve(["run", "p.yaml"], {
    "p.yaml": JSON.stringify({ devices: { solver: { type: "json-lines", script } } }),
  });
  await using tab = await openTab(twin.url);
  await tab.page.getByRole("listitem").filter({ hasText: /^solverprocess \d+running$/ }).waitFor();
  assert.deepEqual(tab.faults, []);
});
