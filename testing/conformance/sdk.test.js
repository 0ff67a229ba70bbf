import assert from "node:assert/strict";
import { after, test } from "node:test";
import { KintoneRestAPIError } from "@kintone/rest-api-client";
import { startSimulator } from "./simulator.js";

const simulator = await startSimulator();
after(simulator.stop);

const { orders, stock, guest } = simulator.apps;
const client = simulator.client({ apiToken: [orders.token, stock.token] });
const app = stock.id;

const item = (sku, qty) => ({ sku: { value: sku }, qty: { value: qty } });
const keyed = (sku, qty) => ({ updateKey: { field: "sku", value: sku }, record: { qty: { value: qty } } });
const count = async (query) => (await client.record.getRecords({ app, query, totalCount: true })).totalCount;

test("reading by id, by offset and by cursor gives the same records", async () => {
  const byId = await client.record.getAllRecordsWithId({ app: orders.id });
  assert.equal(byId.length, 1200);
  assert.deepEqual(await client.record.getAllRecordsWithOffset({ app: orders.id, orderBy: "$id asc" }), byId);
  assert.deepEqual(await client.record.getAllRecordsWithCursor({ app: orders.id, query: "order by $id asc" }), byId);
});

test("a long query goes by method override", async () => {
  const keys = Array.from({ length: 900 }, (_, i) => `"SO-${String(i + 1).padStart(6, "0")}"`);
  const page = await client.record.getRecords({ app: orders.id, query: `受注番号 in (${keys})`, totalCount: true });
  assert.equal(page.totalCount, "900");
  assert.equal(page.records.length, 100);
});

test("thousands of records are added, upserted and deleted through bulk requests", async () => {
  const skus = Array.from({ length: 2100 }, (_, i) => `品-${i}`);
  const added = await client.record.addAllRecords({ app, records: skus.map((sku) => item(sku, 1)) });
  assert.equal(added.records.length, 2100);

  const { records } = await client.record.updateAllRecords({
    app,
    upsert: true,
    records: [...skus, "新品"].map((sku) => keyed(sku, 77)),
  });
  assert.deepEqual(records[0], { id: added.records[0].id, revision: "2", operation: "UPDATE" });
  assert.equal(records[2100].operation, "INSERT");
  assert.equal(await count("qty = 77"), "2101");

  await client.record.deleteAllRecords({ app, records });
  assert.equal(await count("qty = 77"), "0");
});

test("the SDK locates the bad record of a bulk request, and nothing is written", async () => {
  const records = Array.from({ length: 300 }, (_, i) => item(`rollback-${i}`, i === 237 ? -1 : 55));
  await assert.rejects(client.record.addAllRecords({ app, records }), (failure) => {
    assert.equal(failure.errorIndex, 237);
    assert.equal(failure.error.bulkRequestIndex, 2);
    assert.equal(failure.error.code, "CB_VA01");
    assert.deepEqual(Object.keys(failure.error.errors), ["records[37].qty.value"]);
    return true;
  });
  assert.equal(await count("qty = 55"), "0");
});

test("errors parse as Kintone's", async () => {
  const { id } = await client.record.addRecord({ app, record: item("stale", 1) });
  await assert.rejects(client.record.updateRecord({ app, id, revision: 9, record: {} }), (error) => {
    assert.ok(error instanceof KintoneRestAPIError);
    assert.deepEqual([error.status, error.code], [409, "GAIA_CO02"]);
    assert.match(error.id, /^\w{20}$/);
    return true;
  });
  await assert.rejects(client.record.getRecords({ app, query: 'typo = "x"' }), { code: "GAIA_IQ11" });
});

test("a binary file keeps its bytes and its Japanese name", async () => {
  const data = Buffer.from(Array.from({ length: 200_000 }, (_, i) => i % 256));
  const upload = await client.file.uploadFile({ file: { name: "見積書 (最終).pdf", data } });
  const { id } = await client.record.addRecord({ app, record: { files: { value: [upload] } } });

  const [file] = (await client.record.getRecord({ app, id })).record.files.value;
  assert.deepEqual([file.name, file.contentType, file.size], ["見積書 (最終).pdf", "application/pdf", "200000"]);
  assert.deepEqual(Buffer.from(await client.file.downloadFile({ fileKey: file.fileKey })), data);
  await assert.rejects(client.file.downloadFile(upload), { status: 404 });
});

test("a password reaches an app in a guest space", async () => {
  const auth = { username: "sales-01", password: "合言葉" };
  const inSpace = simulator.client(auth, { guestSpaceId: 7 });
  const { records } = await inSpace.record.addAllRecords({ app: guest.id, records: [item("guest", 1)] });

  const { record } = await inSpace.record.getRecord({ app: guest.id, id: records[0].id });
  assert.equal(record.Created_by.value.code, "sales-01");
  assert.equal((await inSpace.app.getApp({ id: guest.id })).spaceId, "7");
  await assert.rejects(simulator.client(auth).record.getRecords({ app: guest.id }), { code: "GAIA_IL23" });
});
