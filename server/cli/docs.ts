import { once } from "node:events";
import { existsSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { Command } from "commander";
import express, { type Response } from "express";
import { packageRoot } from "../config/manifest.ts";
import { InputError } from "../config/problems.ts";
import { whole } from "./number-flags.ts";

/** A browser would take an example's `.ts` for video, and download it. */
function showAsText(response: Response, path: string): void {
  if (!/\.(html|css|js|svg|png|webp|gif)$/.test(path)) response.type("text");
}

export function docsCommand(): Command {
  return new Command("docs")
    .description("serve the manual and the API reference to this computer, as a searchable site")
    .option("--port <port>", "the port to listen on; by default, any free one", whole(0, 65_535))
    .action(async ({ port = 0 }: { port?: number }) => {
      const site = join(packageRoot(), "site");
      if (!existsSync(site))
        throw new InputError("this copy of Keelson has no site. In a checkout, build it with: npm run docs");
      const server = express()
        .use(express.static(site, { setHeaders: showAsText }))
        .listen(port, "127.0.0.1");
      await once(server, "listening");
      console.log(
        `The manual is at http://127.0.0.1:${(server.address() as AddressInfo).port}. Ctrl+C stops it.`,
      );
    });
}
