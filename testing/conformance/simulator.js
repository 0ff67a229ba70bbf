import { spawn } from "node:child_process";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { KintoneRestAPIClient } from "@kintone/rest-api-client";

const target = fileURLToPath(new URL("../../kintone-simulator/target", import.meta.url));

/** Starts ConformanceServer, which ends when its input closes and so cannot outlive this process. */
export async function startSimulator() {
  const classpath = ["classes", "test-classes", "lib/*"].map((entry) => path.join(target, entry));
  const java = spawn(
    process.env.JAVA_HOME ? path.join(process.env.JAVA_HOME, "bin", "java") : "java",
    ["-cp", classpath.join(path.delimiter), "io.github.kintoneconnect.simulator.ConformanceServer"],
    { stdio: ["pipe", "pipe", "inherit"] },
  );
  for await (const line of createInterface({ input: java.stdout })) {
    const { baseUrl, ...apps } = JSON.parse(line);
    return {
      baseUrl,
      apps,
      client: (auth, options) => new KintoneRestAPIClient({ baseUrl, auth, proxy: false, ...options }),
      stop: () => java.stdin.end(),
    };
  }
  throw new Error("The simulator ended before it was ready");
}
