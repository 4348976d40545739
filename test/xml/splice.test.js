import { expect, test } from "vitest";
import { splicedBytes, splicedText } from "../../src/xml/splice.js";

test("a splice counts line ends as one, and new lines end as the line before them does", () => {
  const splices = [
    { offset: 2, length: 1, text: "x\ny" },
    { offset: 5, length: 0, text: "\nz" },
  ];
  expect(splicedText("\uFEFFa\r\nb\nc", splices)).toBe("\uFEFFa\r\nx\r\ny\nc\nz");
});

test("the old bytes of an encoding with several bytes to a character stay", () => {
  const opening = '<?xml version="1.0" encoding="Shift_JIS"?><a>';
  const file = (added) =>
    Buffer.concat([Buffer.from(opening), Buffer.from([0x82, 0xa0]), Buffer.from(`${added}</a>`)]);
  const splices = [{ offset: opening.length + 1, length: 0, text: "é" }];
  expect(Buffer.from(splicedBytes(file(""), "", splices))).toEqual(file("&#233;"));
});

test("big-endian UTF-16 stays so", () => {
  const file = (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16();
  expect(Buffer.from(splicedBytes(file("<a/>"), "", [{ offset: 1, length: 1, text: "ż" }]))).toEqual(
    file("<ż/>"),
  );
});
