import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startSimulator } from "./simulator.js";

const simulator = await startSimulator();
after(simulator.stop);

const { requests, guest } = simulator.apps;
const app = requests.id;
const login = { username: "sales-01", password: "合言葉" };
const user = simulator.client(login);
const token = simulator.client({ apiToken: requests.token });

const addRecord = async () => (await token.record.addRecord({ app })).id;
const statusOf = async (id) => (await token.record.getRecord({ app, id })).record.Status.value;

test("apps are listed to a user and not to a token, and the list leads to a guest app", async () => {
  const { apps } = await user.app.getApps({});
  assert.equal(apps.length, Object.keys(simulator.apps).length);
  assert.deepEqual((await user.app.getApps({ offset: 2, limit: 2 })).apps, apps.slice(2, 4));
  assert.deepEqual((await user.app.getApps({ spaceIds: [4], name: "申" })).apps, [await user.app.getApp({ id: app })]);
  await assert.rejects(token.app.getApps({}), { code: "GAIA_NO01" });

  const [listed] = (await user.app.getApps({ ids: [guest.id] })).apps;
  await assert.rejects(user.app.getApp({ id: listed.appId }), { code: "GAIA_IL23" });
  const inSpace = simulator.client(login, { guestSpaceId: listed.spaceId });
  assert.deepEqual(await inSpace.app.getApp({ id: listed.appId }), listed);
});

test("comments are added, paged and deleted", async () => {
  const record = await addRecord();
  const mentions = [{ code: "managers", type: "GROUP" }];
  for (let i = 1; i <= 11; i++) {
    const added = await user.record.addRecordComment({ app, record, comment: { text: `確認${i}`, mentions } });
    assert.deepEqual(added, { id: String(i) });
  }
  const { comments, older, newer } = await token.record.getRecordComments({ app, record, order: "asc", offset: 10 });
  assert.deepEqual([comments.length, older, newer], [1, true, false]);
  assert.deepEqual([comments[0].text, comments[0].mentions], ["管理職 確認11 ", mentions]);

  await user.record.deleteRecordComment({ app, record, comment: 11 });
  await assert.rejects(user.record.deleteRecordComment({ app, record, comment: 11 }), { code: "GAIA_RE02" });
});

test("actions move records, one by one and in a bulk request", async () => {
  const { states, actions } = await token.app.getProcessManagement({ app, lang: "en" });
  assert.deepEqual([states["確認中"].assignee.type, actions[0].name], ["ONE", "Submit"]);

  const [id, other] = [await addRecord(), await addRecord()];
  const submit = { action: "申請する", assignee: "sales-01" };
  await assert.rejects(token.record.updateRecordStatus({ app, id, action: submit.action }), { code: "GAIA_SA01" });
  assert.deepEqual(await token.record.updateRecordStatus({ app, id, ...submit }), { revision: "3" });
  await token.record.updateRecordsStatus({ app, records: [{ id: other, ...submit }] });

  const approve = (id) => ({ method: "PUT", endpointName: "record/status", payload: { app, id, action: "承認する" } });
  await token.record.updateRecordAssignees({ app, id, assignees: [] });
  await assert.rejects(token.bulkRequest({ requests: [approve(id), approve(other)] }), {
    code: "GAIA_NT01",
    bulkRequestIndex: 1,
  });
  assert.equal(await statusOf(id), "確認中");
  await user.bulkRequest({ requests: [approve(id), approve(other)] });
  assert.deepEqual([await statusOf(id), await statusOf(other)], ["完了", "完了"]);
});
