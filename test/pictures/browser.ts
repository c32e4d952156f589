import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll } from "vitest";
import { hasTools } from "../support/tools.ts";

export const hasChromium = hasTools("chromium");

const QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"].map((part) => `--disable-${part}`);

/** Opens files in one headless Chromium, and lists whatever a page does besides showing itself. */
export function browser() {
  let running: Promise<Browser> | undefined;
  afterAll(async () => (await running)?.close(), 60_000);
  return async (file: string) => {
    const candidates = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
    running ??= chromium.launch({ executablePath: candidates.find(existsSync), args: QUIET });
    const page = await (await running).newPage();
    const url = pathToFileURL(file).href;
    const incidents: string[] = [];
    page.on("request", (request) => request.url() === url || incidents.push(request.url()));
    page.on("console", (message) => incidents.push(message.text()));
    page.on("pageerror", (error) => incidents.push(error.message));
    page.on("dialog", (dialog) => incidents.push(dialog.message()) && dialog.dismiss());
    await page.goto(url);
    return { page, incidents };
  };
}

export const ODD = {
  chassis: "hv<b>&amp;",
  switch: '</style><img src=x onerror="alert(1)">',
  router: 'r"];\\N\\G-->|%%{',
  client: "a\x1b[2J\x07\u202e",
  server: "<script>alert(2)</script>",
};

/** Two switches and a router with those names. Only TCP reaches the server. */
export const ODD_SCENARIO = JSON.stringify(
  {
    name: "</title><h1>odd",
    chassis: { [ODD.chassis]: {}, hv2: {} },
    switches: {
      [ODD.switch]: { ports: { [ODD.client]: { ip: "10.0.1.11", chassis: ODD.chassis } } },
      db: {
        ports: { [ODD.server]: { ip: "10.0.2.11", chassis: "hv2" } },
        acls: [
          { direction: "to-lport", priority: 2, match: "tcp", action: "allow-related" },
          { direction: "to-lport", priority: 1, match: "ip /* <i> */", action: "drop" },
        ],
      },
    },
    routers: {
      [ODD.router]: {
        ports: { p1: { switch: ODD.switch, ip: "10.0.1.1/24" }, p2: { switch: "db", ip: "10.0.2.1/24" } },
      },
    },
  },
  undefined,
  1,
);

export const CLIENT_AS_SHOWN = "a\\x1b[2J\\x07\\u202e";
