import type { AttributeValue } from "@aws-sdk/client-dynamodb";
import { INDEXES, type IndexName, type Key, type Position, type Row } from "./store.ts";

export type Item = Record<string, AttributeValue>;

export function indexAttributes(index: IndexName): { partition: string; sort: string } {
  return { partition: `${index}Pk`, sort: `${index}Sk` };
}

export function keyItem({ pk, sk }: Key): Item {
  return { pk: { S: pk }, sk: { S: sk } };
}

export function toItem(row: Row): Item {
  const item: Item = {
    ...keyItem(row),
    format: { N: String(row.format) },
    version: { N: String(row.version) },
    data: { S: row.data },
  };
  for (const index of INDEXES) {
    const position = row[index];
    if (!position) continue;
    item[indexAttributes(index).partition] = { S: position.partition };
    item[indexAttributes(index).sort] = { S: position.sort };
  }
  if (row.publish) item.publish = { S: "yes" };
  return item;
}

/** As the SDK and the stream both deliver it. */
type ReadItem = Record<string, { S?: string; N?: string } | undefined>;

export function scalar(item: ReadItem, name: string): string {
  const value = item[name]?.S ?? item[name]?.N;
  if (value === undefined) throw new Error(`The item ${item.pk?.S} ${item.sk?.S} has no ${name}`);
  return value;
}

function positionIn(item: ReadItem, index: IndexName): Position | undefined {
  const { partition, sort } = indexAttributes(index);
  return item[partition] && { partition: scalar(item, partition), sort: scalar(item, sort) };
}

export function toRow(item: ReadItem): Row {
  return {
    pk: scalar(item, "pk"),
    sk: scalar(item, "sk"),
    format: Number(scalar(item, "format")),
    version: Number(scalar(item, "version")),
    data: scalar(item, "data"),
    due: positionIn(item, "due"),
    list: positionIn(item, "list"),
    publish: item.publish && true,
  };
}
