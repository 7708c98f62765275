import { z } from "zod";
import { listRecordsSetAside } from "../../service/matching/set-aside.ts";
import { paged } from "../parameters.ts";
import { route } from "../route.ts";
import { page } from "../shapes/common.ts";
import { setAside } from "../shapes/records.ts";

export const routes = [
  route({
    method: "get",
    paths: ["/set-aside"],
    summary: "List the records that the matcher failed on",
    role: "reader",
    query: paged.extend({ job: z.uuid().optional().describe("Only the records of this load or rebuild.") }),
    replies: { 200: page(setAside) },
    handle: async ({ service, query }) => ({
      body: await listRecordsSetAside(service, await service.schemas.get(query.schema), query),
    }),
  }),
];
