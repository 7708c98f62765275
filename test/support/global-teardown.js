export default function tearDown() {
  return globalThis.tearDownRun();
}
