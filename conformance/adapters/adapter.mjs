// A starter adapter. Replace `readFields` with a call to your own parser.
import { createInterface } from "node:readline";

function readFields(message) {
  const text = message.replaceAll("\r\n", "\n").replace(/^.*?\{4:/s, "").split("\n-}")[0].replace(/\n$/, "");
  const pieces = text.split(/(?:^|\n):(\d\d[A-Z]?):/);
  const fields = [];
  for (let i = 1; i < pieces.length; i += 2) fields.push([pieces[i], pieces[i + 1]]);
  return fields;
}

function answer(request) {
  if (request.op === "start") return { protocol: 1, name: "javascript-starter", version: "1.0", levels: ["fields"] };
  if (request.op === "parse") return { fields: readFields(request.message) };
  return { unsupported: request.op };
}

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  let reply;
  try {
    reply = answer(request);
  } catch (error) {
    reply = { error: String(error) }; // A fault of the parser. It never counts as a rejection.
  }
  console.log(JSON.stringify({ id: request.id, ...reply }));
}
