import type { Person } from "../kit/payment";

const SURNAMES = ["Sample", "Example", "Specimen", "Placeholder", "Modèle", "Ejemplo", "Fictício", "Testcase"];

const COUNTRIES = {
  AE: { dial: "+9715000", names: ["Zoë", "Omar", "Anaïs", "Ravi", "Maryam", "Björn"] },
  US: { dial: "+12025550", names: ["Renée", "Héctor", "Chloé", "Mateo", "Inés", "Noël"] },
  GH: { dial: "+2332400", names: ["Ama", "Kofi", "Esi", "Kwabena", "Adjoa", "Sènam"] },
  KE: { dial: "+2547000", names: ["Wanjirũ", "Otieno", "Njeri", "Mũthoni", "Baraka", "Akinyi"] },
  MX: { dial: "+52550000", names: ["José", "María", "Andrés", "Lucía", "Ramón", "Begoña"] },
  IN: { dial: "+9190000", names: ["Priya", "Arjun", "Meera", "Kiran", "Divya", "Rohan"] },
  PH: { dial: "+6391700", names: ["Niño", "Luzviminda", "Andrés", "Corazón", "Bayani", "Dalisay"] },
};

export type Country = keyof typeof COUNTRIES;

/** The made-up customers of a country. They are the same for every provider, as a real company's are. */
export function peopleOf(country: Country): Person[] {
  const { dial, names } = COUNTRIES[country];
  const digits = { US: 3, MX: 4 }[country as string] ?? 5;
  return names.flatMap((firstName, first) =>
    SURNAMES.map((lastName, last) => ({
      firstName,
      lastName,
      phone: dial + String(101 + first * SURNAMES.length + last).padStart(digits, "0"),
      country,
    })),
  );
}
