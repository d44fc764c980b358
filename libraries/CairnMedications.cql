// What the patient takes or is about to be given, read alike from orders and from medication statements.
library CairnMedications version '1.0.0'

using FHIR version '4.0.1'
include FHIRHelpers version '4.0.1'
include CairnText version '1.0.0' called Text
include CairnRecord version '1.0.0' called Record
include CairnOrder version '1.0.0' called Order

valueset "Anticoagulants": 'urn:cairn:valueset:cairn-anticoagulants'
valueset "Anticoagulated Or Bleeding Disorder": 'urn:cairn:valueset:cairn-anticoagulated-or-bleeding-disorder'

context Patient

// A Medication that was not sent is known only by the reference's display.
define function Product(medication Choice<CodeableConcept, Reference>, contained List<Resource>):
  if medication is CodeableConcept then medication as CodeableConcept
  else
    (medication as Reference) Link
      let held: First(contained R where '#' + R.id = Link.reference.value),
        found: (if held is null then FHIRHelpers.resolve(Link) else held) as Medication
      where found.code is not null or Link.display is not null
      return CodeableConcept { coding: found.code.coding, text: Coalesce(found.code.text, Link.display) }

define RxNorm:
  'http://www.nlm.nih.gov/research/umls/rxnorm'

// `state` is 'unsigned', 'current' or 'ended', which includes on hold.
// A drug with neither a name nor an RxNorm code has no `label`.
define function Drug(product CodeableConcept, dosage List<Dosage>, state String, lastDose DateTime):
  {
    product: product,
    codes: Record.Codes(product),
    name: Text.Words(product),
    label: Coalesce(Text.Label(product), 'RxNorm ' + First(product.coding C where C.system.value = RxNorm).code.value),
    dosage: dosage,
    state: state,
    lastDose: lastDose
  }

// Another order may have the same id.
define private function "Is This Order"(request MedicationRequest):
  Order.Prescription is not null and request ~ Order.Prescription

define private function "Is Replaced"(request MedicationRequest):
  EndsWith(
    '/' + ReplaceMatches(Order.Prescription.priorPrescription.reference.value, '/_history/.*', ''),
    '/MedicationRequest/' + request.id
  ) is true

define private function "End Of"(dosage List<Dosage>):
  if exists (dosage D where (D.timing.repeat.bounds as Period)."end" is null) then null
  else Max(dosage D return all HighBoundary((D.timing.repeat.bounds as Period)."end".value, 17))

define private Halted:
  { 'stopped', 'completed', 'on-hold' }

// A drug whose status is missing or not understood may be taken.
define private Requested:
  ([MedicationRequest] R where not "Is This Order"(R)) R
    let lastDose: if "Is Replaced"(R) then Now() else "End Of"(R.dosageInstruction)
    where not (R.status.value in { 'cancelled', 'entered-in-error' })
      and R.doNotPerform.value is not true
      and (R.status.value ~ 'draft' or not Record."Is Future"(R.authoredOn.value))
    return all Drug(
      Product(R.medication, R.contained), R.dosageInstruction,
      case
        when R.status.value = 'draft' then 'unsigned'
        when R.status.value in Halted or lastDose <= Now() then 'ended'
        else 'current'
      end,
      lastDose
    )

define private Stated:
  [MedicationStatement] S
    let lastDose: HighBoundary((S.effective as Period)."end".value, 17)
    where not (S.status.value in { 'not-taken', 'entered-in-error' })
      and not Record."Is Future"(S.dateAsserted.value)
    return all Drug(
      Product(S.medication, S.contained), S.dosage,
      if S.status.value in Halted or lastDose <= Now() then 'ended' else 'current',
      lastDose
    )

// Everything but the order being judged.
define Others:
  flatten { Requested, Stated }

define "Anticoagulant Names":
  'warfarin|coumadin|jantoven|apixaban|eliquis|rivaroxaban|xarelto|edoxaban|dabigatran|pradaxa|enoxaparin|'
    + 'dalteparin|fondaparinux'

define "Is Anticoagulated":
  Order.Reports(
    "Anticoagulated Or Bleeding Disorder", 'anticoagul|blood thinner|coagulopath|ha?emophili|' + "Anticoagulant Names"
  )
    or Record.Has("Anticoagulated Or Bleeding Disorder")
    or exists (
      Others D where D.state = 'current'
        and (D.codes in "Anticoagulants" or Text.Mentions(D.name, "Anticoagulant Names"))
    )
