import { Download } from "lucide-react";
import { download } from "../../api/client.ts";
import { useGet } from "../../api/queries.ts";
import { Badge, Button, type Tone } from "../../ui/controls.tsx";
import { Card, Page, Scroll, Table } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";
import { type Content, type OpenApi, type Operation, typeText } from "./openapi.ts";

const TONES: Record<string, Tone> = { get: "accent", post: "good", put: "warn", delete: "bad" };

function Body({ title, of: { content = {} }, api }: { title: string; of: Content; api: OpenApi }) {
  const shapes = new Set(Object.values(content).flatMap(({ schema }) => (schema ? typeText(schema, api) : [])));
  return (
    <div className="field">
      <p>
        <strong>{title}</strong> <span className="muted small">{Object.keys(content).join(", ")}</span>
      </p>
      {[...shapes].map((text) => (
        <Scroll key={text} label={title} tall>
          <pre className="json">{text}</pre>
        </Scroll>
      ))}
    </div>
  );
}

function Route({ method, path, operation, api }: { method: string; path: string; operation: Operation; api: OpenApi }) {
  const { summary, parameters = [], requestBody, responses = {}, "x-role": role } = operation;
  return (
    <details className="operation">
      <summary>
        <Badge tone={TONES[method]}>{method.toUpperCase()}</Badge>
        <code>{path}</code>
        <span className="muted">{summary}</span>
      </summary>
      <div className="stack">
        {role && <p className="muted">{role === "anyone" ? "Needs no key." : `Needs the role ${role}.`}</p>}
        {parameters.length > 0 && (
          <Table label="Parameters" head={["Parameter", "Type", "Meaning"]}>
            {parameters.map(({ name, in: place, required, description, schema = {} }) => (
              <tr key={place + name}>
                <th scope="row">
                  <code>
                    {name}
                    {!required && "?"}
                  </code>
                </th>
                <td>
                  <code>
                    {typeText(schema, api)}
                    {schema.default !== undefined && ` = ${JSON.stringify(schema.default)}`}
                  </code>
                </td>
                <td>{description}</td>
              </tr>
            ))}
          </Table>
        )}
        {requestBody && <Body title="Body" of={requestBody} api={api} />}
        {Object.entries(responses).map(
          ([status, reply]) =>
            Number(status) < 400 && (
              <Body key={status} title={`${status} ${reply.description ?? ""}`} of={reply} api={api} />
            ),
        )}
      </div>
    </details>
  );
}

function Routes({ api }: { api: OpenApi }) {
  const routes = Object.entries(api.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, operation })),
  );
  return (
    <Card
      title={`${routes.length} routes`}
      note="With API_KEYS, send a key as Authorization: Bearer KEY. A refusal is a problem document whose detail says why."
      flush
    >
      {routes
        .toSorted((a, b) => a.path.localeCompare(b.path))
        .map((route) => (
          <Route key={route.method + route.path} {...route} api={api} />
        ))}
    </Card>
  );
}

const save = () => download("/openapi.json", {}, "openapi.json").catch((error: Error) => toast(error.message));

export default function ReferencePage() {
  const api = useGet<OpenApi>("/openapi.json", {}, { staleTime: Infinity });
  return (
    <Page
      title="API"
      lead="Everything that this console does, a program can do through these routes."
      actions={
        <Button icon={Download} onClick={save}>
          openapi.json
        </Button>
      }
    >
      <Loaded query={api}>{(data) => <Routes api={data} />}</Loaded>
    </Page>
  );
}
