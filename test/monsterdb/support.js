import { once } from "node:events";
import http from "node:http";

/** A schema of firms that match by name, and that are NEIGHBOURS where they share a postcode. */
export const firms = (SchemaName) => ({
  SchemaName,
  Tables: [
    {
      tableName: "Firms",
      columns: [{ colName: "id", primaryKey: true }, { colName: "name", action: "longest" }, { colName: "postcode" }],
    },
  ],
  Purposes: [
    ["Name", "MatchCompanyName", "name"],
    ["Postcode", "MatchIdentifier", "postcode"],
  ].map(([purposeName, matchClass, tableColumn]) => ({
    purposeName,
    purposeColumns: [{ column: purposeName, matchClass, purposeColumnMaps: [{ tableName: "Firms", tableColumn }] }],
  })),
  Indexes: ["Name", "Postcode"].map((purposeName) => ({
    indexName: `${purposeName}Idx`,
    purposeName,
    match: true,
    search: true,
  })),
  Rules: [
    ["Name", "EID"],
    ["Postcode", "NEIGHBOURS"],
  ].map(([purposeName, action], order) => ({
    order,
    action,
    lowScore: 80,
    highScore: 95,
    matchSameSystem: true,
    rulePurpose: [{ purposeName, mandatory: true }],
  })),
});

/** A web server on loopback that notes the paths asked for. */
export async function startSite(answer) {
  const calls = [];
  const server = http.createServer((request, response) => {
    calls.push(request.url);
    answer(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  return { calls, close, origin: `http://127.0.0.1:${server.address().port}` };
}

export const sendJson = (response, value) =>
  response.setHeader("content-type", "application/json").end(JSON.stringify(value));
