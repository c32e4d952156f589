import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { projectPath } from "../support/lab.ts";

/** A database file of these records, framed without the product's writer. */
export function fileOf(records: object[], magic = "JSON"): string {
  const framed = records.map((record) => {
    const body = `${JSON.stringify(record)}\n`;
    return `OVSDB ${magic} ${Buffer.byteLength(body)} ${createHash("sha1").update(body).digest("hex")}\n${body}`;
  });
  return framed.join("");
}

export function recordsIn(file: string): any[] {
  return file.split("\n").flatMap((line) => (line.startsWith("{") ? [JSON.parse(line)] : []));
}

/** A file that real OVN wrote, such as `import-sb/files/reject.backup.db`. */
export function recorded(name: string): string {
  const isPacked = name.startsWith("import-sb");
  const bytes = readFileSync(projectPath(`test/cases/${name}${isPacked ? ".gz" : ""}`));
  return (isPacked ? gunzipSync(bytes) : bytes).toString();
}

/** A compacted file, after a change to its schema and rows. */
export function edited(file: string, edit: (schema: any, rows: any) => void): string {
  const [schema, rows] = recordsIn(file);
  edit(schema, rows);
  return fileOf([schema, rows]);
}

export function uuid(number: number): string {
  return `${number.toString(16).padStart(8, "0")}-0000-4000-8000-000000000000`;
}

export const map = (pairs: object) => ["map", Object.entries(pairs)];
export const set = (...members: unknown[]) => ["set", members];
