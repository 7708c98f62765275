import { freshDatabase, queryOnce } from "../support/database.js";
import { describeDatabase } from "./suite.js";

describeDatabase(
  async () => {
    const url = await freshDatabase();
    await queryOnce(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET DateStyle = 'German'`);
    return { url, sql: (text, values) => queryOnce(url, text, values) };
  },
  {
    timestamp: "timestamp",
    fiveValues: "$1, $2, $3, $4, $5",
    numbers: "generate_series(1, 3000) n",
    manyRows: "SELECT generate_series(1, 1000000)",
    endOtherSessions: (sql) =>
      sql(
        `SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'onefold'`,
      ),
  },
);
