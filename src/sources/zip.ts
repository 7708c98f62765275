import zlib from "node:zlib";
import { type Entry, openPromise, type ZipFile } from "yauzl";
import { messageOf, Problem } from "../problem.ts";
import { checkSize, checkUnpacked } from "./limits.ts";

const MAX_ENTRIES = 10_000;

const damaged = (error: unknown): Problem =>
  error instanceof Problem
    ? error
    : new Problem(400, `the workbook or zip file is damaged or cut short (${messageOf(error)})`);

/** A zip file whose entries are unpacked as streams. Names are matched without regard to case, as Office does. */
export class Zip {
  private readonly entries = new Map<string, Entry>();

  private constructor(
    private readonly file: ZipFile,
    private readonly maxBytes: number | undefined,
  ) {}

  static async open(path: string, maxBytes: number | undefined): Promise<Zip> {
    let zip: Zip | undefined;
    try {
      zip = new Zip(await openPromise(path, { autoClose: false }), maxBytes);
      if (zip.file.entryCount > MAX_ENTRIES)
        throw new Problem(413, `the zip has more than the limit of ${MAX_ENTRIES} files`);
      for await (const entry of zip.file.eachEntry()) zip.entries.set(entry.fileName.toLowerCase(), entry);
      return zip;
    } catch (error) {
      zip?.close();
      throw damaged(error);
    }
  }

  /** The files, without folders and the hidden files that macOS adds. */
  get names(): string[] {
    return [...this.entries.values()]
      .map(({ fileName }) => fileName)
      .filter((name) => !/\/$|^__MACOSX\/|(^|\/)\./.test(name));
  }

  has(name: string): boolean {
    return this.entries.has(name.toLowerCase());
  }

  sizeOf(name: string): number {
    return this.entries.get(name.toLowerCase())?.uncompressedSize ?? 0;
  }

  async *read(name: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(name.toLowerCase());
    if (!entry) throw damaged(`${name} is missing`);
    if (entry.isEncrypted()) throw new Problem(400, "the zip file is password-protected; unpack it first");
    // yauzl stops an entry that outgrows its stated size, so that size can be trusted.
    checkSize(entry.uncompressedSize, this.maxBytes);
    checkUnpacked(entry.compressedSize, entry.uncompressedSize);
    // Node has crc32 from 20.15 on.
    const { crc32 } = zlib as Partial<typeof zlib>;
    let checksum = 0;
    try {
      for await (const chunk of (await this.file.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32?.(chunk, checksum) ?? entry.crc32;
        yield chunk;
      }
    } catch (error) {
      throw damaged(error);
    }
    if (checksum !== entry.crc32) throw damaged(`the checksum of ${name} is wrong`);
  }

  close(): void {
    this.file.close();
  }
}
