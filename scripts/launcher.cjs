#!/usr/bin/env node
// Installed as dist/ovnlab.cjs. Compiling the bundle takes longer than most runs, so the build saves V8's compiled
// code, and this hands it back. A cache from another bundle or another Node is ignored.
"use strict";
const { closeSync, fstatSync, openSync, readSync } = require("node:fs");
const path = require("node:path");
const { Script } = require("node:vm");

/** All files pass through one buffer, because touching fresh memory is most of the cost of reading them. */
let buffer = Buffer.alloc(0);

function read(file) {
  const descriptor = openSync(file, "r");
  try {
    const { size } = fstatSync(descriptor);
    if (buffer.length < size) buffer = Buffer.allocUnsafeSlow(2 * size);
    return buffer.subarray(0, readSync(descriptor, buffer, 0, size, 0));
  } finally {
    closeSync(descriptor);
  }
}

function compile(folder, part) {
  const filename = path.join(folder, `${part}.js`);
  const source = read(filename).toString("latin1");
  // The first line is a hash of the build. V8 itself compares no more than the source's length.
  const stamp = Buffer.from(`${source.slice(0, source.indexOf("\n"))} ${process.version} ${process.arch}\n`);
  const script = new Script(source, { filename, cachedData: readCache(path.join(folder, `${part}.cache`), stamp) });
  return { script, stamp };
}

function run({ script }, otherPart) {
  const part = { exports: {} };
  script.runInThisContext()(part, require, otherPart);
  return part.exports;
}

/** The bundle is what every command needs. The rest is loaded when it asks for a module from there. */
function load(folder) {
  const parts = { bundle: compile(folder, "bundle") };
  let rest;
  const program = run(parts.bundle, (name) => {
    parts.rest ??= compile(folder, "rest");
    if (!parts.rest.stamp.equals(parts.bundle.stamp)) program.refuseOtherBuild();
    return (rest ??= run(parts.rest, program.shared()))[name]();
  });
  return { ...program, parts };
}

/** The stamp comes last, as V8 would copy code that did not start at a round address. */
function readCache(file, stamp) {
  try {
    const cache = read(file);
    return stamp.equals(cache.subarray(-stamp.length)) ? cache.subarray(0, -stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

if (require.main === module) void load(__dirname).start();
else module.exports = { load };
