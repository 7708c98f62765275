import { TestServer } from "../support/server.js";
import { codes, EITHER, schemasOn, X, Y, Z } from "./fixtures.js";

const server = new TestServer([]);
const newSchema = schemasOn(server);
beforeAll(() => server.start());
afterAll(() => server.close());

test("a column's clean steps decide what matches, and the record stays as it was sent", async () => {
  const [table] = codes("any", EITHER).Tables;
  const clean = [{ split: ";" }, { missing: [Z] }];
  const columns = table.columns.map((column) => (column.colName === "a" ? { ...column, clean } : column));
  const s = await newSchema(EITHER, { Tables: [{ ...table, columns }] });
  const sent = [`${X}; ${Y}`, Y, Z, Z].map((a, id) => ({ id: String(id), a }));
  const { records } = await s.post("/index?wait=true", sent);
  const entities = records.map(({ entityId }) => entityId);
  expect(entities.map((id) => entities.indexOf(id))).toEqual([0, 0, 2, 3]);
  expect((await s.get(`/records/${records[0]._id}`)).record).toEqual(sent[0]);
});
