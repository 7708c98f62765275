import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { parseLines } from "../support/server.js";

/** The document allows replies to gain fields. A test does not: whatever is sent must be described. */
const closed = (_name, value) =>
  value?.type === "object" && value.properties ? { additionalProperties: false, ...value } : value;

export const operationsOf = (document) =>
  Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      path,
      method: method.toUpperCase(),
      name: `${method.toUpperCase()} ${path}`,
    })),
  );

/** A `fetch` that holds each request and reply against an OpenAPI document. */
export class Contract {
  /** "GET /records/{_id} 200" for each kind of reply that has passed. */
  seen = new Set();
  faults = [];
  #ajv = addFormats(new Ajv2020({ strict: false }));
  #operations;

  constructor(document) {
    this.#ajv.addSchema(JSON.parse(JSON.stringify(document), closed), "api");
    this.#operations = operationsOf(document);
  }

  fetch = async (url, init = {}) => {
    const reply = await fetch(url, init);
    const type = reply.headers.get("content-type")?.split(";")[0];
    this.check(init.method ?? "GET", new URL(url), { status: reply.status, type, text: await reply.clone().text() });
    return reply;
  };

  check(method, url, { status, type, text }) {
    const fault = (what) => void this.faults.push(`${method} ${url.pathname} ${status}: ${what}`);
    const operation = this.#operations.find(
      (each) => each.method === method && new RegExp(`^${each.path.replace(/\{\w+\}/g, "[^/]+")}$`).test(url.pathname),
    );
    if (!operation) return fault("the route is not described");
    const parameters = (operation.parameters ?? []).map(({ name }) => name);
    for (const name of url.searchParams.keys()) if (!parameters.includes(name)) fault(`${name} is not described`);

    const key = status < 400 ? String(status) : `${String(status)[0]}XX`;
    if (!operation.responses[key]) return fault("the status is not described");
    this.seen.add(`${operation.name} ${key}`);
    const { content } = operation.responses[key];
    if (!content) return text === "" ? undefined : fault("it should have no body");
    const media = content[type] ?? content["*/*"];
    if (!media) return fault(`${type} is not described`);
    if (!media.schema) return;

    const steps = ["paths", operation.path, method.toLowerCase(), "responses", key, "content", type, "schema"];
    const validate = this.#ajv.getSchema(
      `api#/${steps.map((step) => encodeURIComponent(step.replaceAll("/", "~1"))).join("/")}`,
    );
    for (const value of type === "application/x-ndjson" ? parseLines(text) : [JSON.parse(text)]) {
      if (!validate(value))
        fault(JSON.stringify(validate.errors.map(({ instancePath, params }) => [instancePath, params])));
    }
  }
}
