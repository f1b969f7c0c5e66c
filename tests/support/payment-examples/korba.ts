export const example = {
  type: "wallet_payout",
  values: { network_code: "MTN", customer_number: "0240000001", amount: "25.50" },
  writes: [{ when: (request) => request.url.pathname.endsWith("/disburse/"), settles: true }],
};
