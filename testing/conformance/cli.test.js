import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { startSimulator } from "./simulator.js";

const simulator = await startSimulator();
const folder = await mkdtemp(path.join(tmpdir(), "kintone-conformance-"));
after(async () => {
  simulator.stop();
  await rm(folder, { recursive: true });
});

const { customers, orders, ordersTwin, every, everyTwin, stock } = simulator.apps;
const client = simulator.client({ apiToken: Object.values(simulator.apps).map((app) => app.token) });
const executable = fileURLToPath(new URL("node_modules/@kintone/cli/cli.js", import.meta.url));

/** The empty environment keeps a developer's own KINTONE_* and proxy settings out. */
async function cli(command, app, ...options) {
  const target = ["--base-url", simulator.baseUrl, "--app", `${app.id}`, "--api-token", `${app.token},${customers.token}`];
  const { stdout } = await promisify(execFile)(process.execPath, [executable, "record", command, ...target, ...options], {
    cwd: folder,
    env: {},
    maxBuffer: 1 << 26,
  });
  return stdout;
}

async function importCsv(app, csv, ...options) {
  await writeFile(path.join(folder, "import.csv"), csv);
  await cli("import", app, "--file-path", "import.csv", ...options);
}

/** The values of a record, without what belongs to one app alone: ids, file keys and the process. */
async function content(fields) {
  const values = {};
  for (const [code, { type, value }] of Object.entries(fields)) {
    if (type === "SUBTABLE") {
      values[code] = await Promise.all(value.map((row) => content(row.value)));
    } else if (type === "FILE") {
      values[code] = [];
      for (const { name, fileKey } of value) {
        values[code].push([name, Buffer.from(await client.file.downloadFile({ fileKey }))]);
      }
    } else if (!["__ID__", "RECORD_NUMBER", "CATEGORY"].includes(type)) {
      values[code] = value;
    }
  }
  return values;
}

async function contents(app) {
  const records = [];
  for (const record of await client.record.getAllRecords({ app: app.id })) {
    records.push(await content(record));
  }
  return records;
}

test("orders exported from one app and imported into another are equal", async () => {
  await importCsv(ordersTwin, await cli("export", orders));

  const copied = await contents(ordersTwin);
  assert.equal(copied.length, 1200);
  assert.deepEqual(copied, await contents(orders));
});

test("every field type survives export and import, with attachments and lookups", async () => {
  const options = ["--attachments-dir", "attachments"];
  await importCsv(everyTwin, await cli("export", every, "--order-by", "$id asc", ...options), ...options);

  const copied = await contents(everyTwin);
  assert.equal(copied.flatMap((record) => record.files).length, 60);
  assert.deepEqual(copied, await contents(every));
});

test("an import with an update key updates and inserts, and one bad row stores nothing", async () => {
  const exported = () => cli("export", stock, "--fields", "sku,qty").then((csv) => csv.trim().split(/\r?\n/));
  await importCsv(stock, "sku,qty\nA,1\nB,2\n");
  await importCsv(stock, "sku,qty\nB,20\nC,3\n", "--update-key", "sku");
  const expected = ['"sku","qty"', '"A","1"', '"B","20"', '"C","3"'];
  assert.deepEqual(await exported(), expected);

  await assert.rejects(importCsv(stock, "sku,qty\nA,9\nD,-1\n", "--update-key", "sku"), ({ stderr }) => {
    assert.match(stderr, /CB_VA01/);
    assert.match(stderr, /qty at row 3/);
    return true;
  });
  assert.deepEqual(await exported(), expected);
});
