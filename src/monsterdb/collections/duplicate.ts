import { Problem } from "../../problem.ts";

export class Duplicate extends Problem {
  constructor(what: string) {
    super(409, `a document with ${what} exists already: save replaces it`);
  }
}
