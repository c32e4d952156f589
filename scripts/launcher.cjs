#!/usr/bin/env node
// Installed as dist/ovnlab.cjs. Compiling the bundle takes longer than most runs, so the build saves V8's compiled
// code, and this hands it back. A cache from another bundle or another Node is ignored.
"use strict";
const { readFileSync } = require("node:fs");
const path = require("node:path");
const { Script } = require("node:vm");

function load(folder) {
  const filename = path.join(folder, "bundle.js");
  const source = readFileSync(filename, "latin1");
  // The bundle's first line is a hash of the rest. V8 itself compares no more than the source's length.
  const stamp = Buffer.from(`${source.slice(0, source.indexOf("\n"))} ${process.version} ${process.arch}\n`);
  const script = new Script(source, { filename, cachedData: readCache(path.join(folder, "bundle.cache"), stamp) });
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, require);
  return { ...bundle.exports, script, stamp };
}

function readCache(file, stamp) {
  try {
    const cache = readFileSync(file);
    return stamp.equals(cache.subarray(0, stamp.length)) ? cache.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

if (require.main === module) void load(__dirname).start();
else module.exports = { load };
