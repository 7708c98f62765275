import { openDatabase, watchOf } from "../../src/store/postgres/database.ts";
import { freshDatabase, queryOnce } from "../support/database.js";

test("sessions that began read-only are renewed, though no look saw the spell", async () => {
  const address = { connectionString: await freshDatabase() };
  const name = new URL(address.connectionString).pathname.slice(1);
  const alter = (change) =>
    queryOnce({ ...address, options: "-c default_transaction_read_only=off" }, `ALTER DATABASE ${name} ${change}`);
  const database = openDatabase(address, () => undefined);
  const watch = watchOf(address);
  const write = "CREATE TABLE written ()";
  try {
    // The watch's own session is older than the spell while the pool has a connection, so it sees nothing of it.
    const early = await database.connect();
    await watch.look();
    await alter("SET default_transaction_read_only = on");
    const late = await database.connect();
    await alter("RESET default_transaction_read_only");
    await expect(late.query(write)).rejects.toMatchObject({ code: "25006" });
    expect(watch.fault).toBeUndefined();

    // The first may be a look that was under way.
    await watch.look();
    expect(await watch.look()).toBeUndefined();
    early.release();
    late.release();
    await expect(database.query(write)).resolves.toMatchObject({ command: "CREATE" });
  } finally {
    await database.end();
  }
});
