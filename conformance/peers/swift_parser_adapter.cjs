// swift-parser splits fields. It does not nest, type, write or validate them.
const { createInterface } = require("node:readline");
const { SwiftParser } = require("swift-parser");
const { name, version } = require("swift-parser/package.json");

const parser = new SwiftParser();

function answer({ op, message }) {
  if (op === "start") return { protocol: 1, name, version, url: `https://www.npmjs.com/package/${name}`, levels: ["fields"] };
  if (!message.includes("{1:")) return { unsupported: "the library reads whole FIN messages, not block 4 alone" };
  let reply;
  parser.parse(message, (error, tree) => {
    if (error) reply = { [error instanceof TypeError ? "error" : "refused"]: String(error.message) };
    else reply = { fields: tree.block4.fields.map((field) => [field.type + (field.option ?? ""), field.fieldValue]) };
  });
  return reply;
}

createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  console.log(JSON.stringify({ id: request.id, ...answer(request) }));
});
