// Prints the mappings that cocoda-sdk finds for a label. It runs by itself, as Jest cannot load that package's dependencies.
import { ReconciliationApiProvider } from "cocoda-sdk";

const [api, label] = process.argv.slice(2);
const { schemaSpace, identifierSpace } = await (await fetch(api)).json();
const provider = new ReconciliationApiProvider({
  uri: api,
  api,
  schemes: [{ uri: schemaSpace, namespace: identifierSpace }],
});
const from = { uri: "urn:concept", prefLabel: { en: label }, inScheme: [{ uri: "urn:theirs" }] };
console.log(JSON.stringify(await provider.getMappings({ from, mode: "or", proxy: false })));
