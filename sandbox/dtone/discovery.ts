import type { Book } from "../kit/book";
import { json, type SimReply, type SimRequest } from "../kit/dialect";
import {
  bare,
  PRODUCTS,
  type Product,
  SERVICES,
  writeCountry,
  writeOperator,
  writeProduct,
  writeProductBriefly,
} from "./catalogue";
import { badRequest, bodyOf, E164, paged, refusal } from "./replies";

const DAY_MS = 86_400_000;
const DIALLING_CODES: Record<string, string> = {
  ARE: "+971",
  GHA: "+233",
  IND: "+91",
  KEN: "+254",
  MEX: "+52",
  NGA: "+234",
  PHL: "+63",
  PAK: "+92",
  USA: "+1",
};

/** By the parameter: what it is compared with, and the error for a value that no product has. */
const FILTERS: [name: string, of: (product: Product) => string | number, code: number][] = [
  ["service_id", ({ serviceId }) => serviceId, 1005004],
  ["country_iso_code", ({ market }) => market.code, 1005005],
  ["operator_id", ({ operator }) => operator.id, 1005006],
];

const inDays = (book: Book, days: number): string => new Date(book.now().getTime() + days * DAY_MS).toISOString();

function onePer(products: Product[], keyOf: (product: Product) => unknown): Product[] {
  return [...new Map(products.map((product) => [keyOf(product), product])).values()];
}

function offers(book: Book, products: Product[], title: string): object[] {
  return products
    .filter(({ type }) => type === "FIXED_VALUE_RECHARGE")
    .map((product) => ({
      id: product.id,
      title: `${title} in ${product.market.name}`,
      terms: "Once for each number.",
      start_date: inDays(book, -3),
      end_date: inDays(book, 11),
      operator: writeOperator(product),
      products: [writeProductBriefly(product)],
    }));
}

const LISTS = new Map<string, (products: Product[], book: Book) => object[]>([
  ["/v1/services", (products) => SERVICES.filter(({ id }) => products.some(({ serviceId }) => serviceId === id))],
  ["/v1/countries", (products) => onePer(products, ({ market }) => market).map(({ market }) => writeCountry(market))],
  ["/v1/operators", (products) => onePer(products, ({ operator }) => operator.id).map(writeOperator)],
  ["/v1/products", (products) => products.map(writeProduct)],
  ["/v1/benefit-types", () => ["TALKTIME", "DATA", "SMS", "PAYMENT", "CREDITS"].map((name) => ({ name }))],
  ["/v1/promotions", (products, book) => offers(book, products, "Double data")],
  ["/v1/campaigns", (products, book) => offers(book, products, "Holiday bundles")],
]);

export const findProduct = (id: unknown): Product | undefined =>
  PRODUCTS.find((product) => String(product.id) === String(id));
export const noProduct = (): SimReply => refusal(404, 1003001, "Not on the price list");

export function discover(book: Book, { pathname, searchParams: query }: URL): SimReply | undefined {
  const [, id] = /^\/v1\/products\/([^/]+)$/.exec(pathname) ?? [];
  const product = findProduct(id);
  if (id) return product ? json(200, writeProduct(product)) : noProduct();
  const list = LISTS.get(pathname);
  if (!list) return undefined;

  let products = PRODUCTS;
  for (const [name, of, code] of FILTERS.filter(([name]) => query.has(name))) {
    const fits = (candidate: Product): boolean => String(of(candidate)) === query.get(name);
    if (!PRODUCTS.some(fits)) return refusal(404, code, `Unknown ${name}`);
    products = products.filter(fits);
  }
  return paged(query, list(products, book), (item) => item);
}

export function lookUp(book: Book, request: SimRequest): SimReply | undefined {
  const [, question] =
    /^\/v1\/lookup\/(mobile-number|statement-inquiry|credit-party-(?:benefits|status))$/.exec(request.url.pathname) ??
    [];
  if (!question) return undefined;
  const body = bodyOf(request);
  const page = (items: object[]): SimReply =>
    paged(
      new URLSearchParams({ page: String(body.page ?? 1), per_page: String(body.per_page ?? 50) }),
      items,
      (item) => item,
    );

  if (question === "statement-inquiry") {
    const product = findProduct(body.product_id);
    if (!product) return noProduct();
    if (!body.account_number) return badRequest("account_number is required");
    if (product.type !== "RANGED_VALUE_PAYMENT") return refusal(400, 1007500, "The operator has no statements");
    const dates = { statement: inDays(book, -10).slice(0, 10), due: inDays(book, 20).slice(0, 10) };
    const balance = { unit_type: "CURRENCY", unit: product.market.currency, amount: bare(product.market.rate * 12n) };
    return page([{ reference: `ST-${body.account_number}`, dates, balance }]);
  }

  const { mobile_number: number, account_number } =
    question === "mobile-number" ? body : Object(body.credit_party_identifier);
  if (!account_number && !E164.test(String(number))) return refusal(400, 1005003, "The number is malformed");
  if (question === "mobile-number") {
    const fitting = PRODUCTS.filter(
      ({ name, market }) => name === "Airtime" && String(number).startsWith(DIALLING_CODES[market.code] ?? "-"),
    );
    return page(fitting.map((product) => ({ ...writeOperator(product), identified: true })));
  }
  if (!SERVICES.some(({ id }) => String(id) === String(body.service_id)))
    return refusal(404, 1005004, "Unknown service_id");
  if (question === "credit-party-status")
    return json(200, { installation_date: "2026-01-05T09:00:00Z", activation_date: "2026-01-06T09:00:00Z" });
  return page([{ type: "DATA", unit_type: "DATA", unit: "MB", amount: 750, expiration_date: inDays(book, 14) }]);
}
