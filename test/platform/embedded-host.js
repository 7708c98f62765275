// Stands in for the service: `node embedded-host.js INDEX_FILE DATA_DIR`. It needs the database while it drains.
import { pathToFileURL } from "node:url";
import pg from "pg";

const [indexFile, dataDir] = process.argv.slice(2);
const { startEmbedded } = await import(pathToFileURL(indexFile).href);

const embedded = await startEmbedded(dataDir, console.log).catch((error) => {
  console.log(error.message);
  process.exit(1);
});

async function drain() {
  await new Promise((resolve) => setTimeout(resolve, 200));
  const client = new pg.Client(embedded.connection);
  await client.connect();
  await client.end();
  await embedded.stop();
  console.log("drained");
}
process.once("SIGINT", drain).once("SIGTERM", drain);
console.log("ready");
