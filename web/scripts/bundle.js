// Trunk's last step: bundles the scripts and styles under hashed names, and writes the service worker.
// No file keeps its name when its content changes, so a new page never meets an old script.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { notices } from "./notices.js";

const web = fileURLToPath(new URL("..", import.meta.url));
const site = process.env.TRUNK_STAGING_DIR;
if (!site) throw new Error("this script is run by Trunk");

/** @type {import("esbuild").BuildOptions} */
const common = { absWorkingDir: web, bundle: true, minify: true, target: "es2022", outdir: site };

const { metafile } = buildSync({
  ...common,
  entryPoints: { page: "ts/page.ts", worker: "ts/worker.ts", styles: "styles/index.css" },
  entryNames: "[name]-[hash]",
  format: "esm",
  metafile: true,
});

let page = readFileSync(join(site, "index.html"), "utf8");
for (const output of Object.keys(metafile.outputs).map((path) => basename(path))) {
  page = page.replace(`"./${output.replace(/-\w+\./, ".")}"`, `"./${output}"`);
}
writeFileSync(join(site, "index.html"), page);
writeFileSync(join(site, "notices.txt"), notices(web, Object.keys(metafile.inputs)));

const version = createHash("sha256").update(page).digest("hex").slice(0, 16);
buildSync({
  ...common,
  entryPoints: ["ts/service-worker.ts"],
  define: { VERSION: JSON.stringify(version), FILES: JSON.stringify(readdirSync(site)) },
});
