// `npm run test:quick`: suites that need no server, less those that start commands and the longest property tests.
import config from "./jest.config.js";

export default {
  ...config,
  testMatch: [
    "**/test/{columns,engine,entities,resolve,schema,sources,threads}/**/*.test.js",
    "**/test/{learn/evaluate,learn/scorer,monsterdb/operators,plugins/library}.test.js",
  ],
  testPathIgnorePatterns: ["(commands?|properties|packed-rows)\\.test\\.js$"],
};
