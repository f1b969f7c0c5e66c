export const example = {
  type: "cash_in",
  values: { phone: "+254722000101", amount: "250.00" },
  writes: [{ when: (request) => request.url.pathname.endsWith("/type/deposit"), settles: true }],
};
