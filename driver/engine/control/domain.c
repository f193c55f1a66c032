// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Which commands belong to the domain of a Locate Record.
 *
 * Most domains count commands. Read Data and Read Any count records, and a Read
 * Count with the read that finishes its record is one (SA22-1025, 4-23, 4-35).
 * Callers that were tried on Hercules count commands there too. So such a
 * domain may end once either count is used up, and goes on while it has records.
 */
#include "domain.h"

static bool finishes_record(const struct ckd_chain *chain, const struct ckd_command *command)
{
	return chain->domain.begun && chain->orientation == CKD_AT_COUNT &&
	       command->variant != CKD_FROM_COUNT;
}

static bool admitted(const struct ckd_command *command, u32 admits)
{
	/* These take multitrack forms only (4-21, 4-35). */
	if ((admits & (CKD_AS_SUFFIX | CKD_OP_READ_ANY)) && !(command->flags & CKD_MULTITRACK))
		return false;
	return command->domains & admits;
}

/* No command is owed any more, but the domain takes one that reads its remaining records. */
bool ckd_domain_goes_on(struct ckd_control *cu, const struct ckd_command *command)
{
	struct ckd_chain *chain = &cu->chain;

	if (admitted(command, chain->domain.operation) &&
	    (chain->domain.records || finishes_record(chain, command)))
		return true;
	ckd_domain_leave(chain);
	return false;
}

/* Returns whether the command stands in the place of the suffix. */
static bool count_record(struct ckd_control *cu, const struct ckd_command *command)
{
	struct ckd_domain *domain = &cu->chain.domain;
	bool begins = !finishes_record(&cu->chain, command);

	domain->records -= begins;
	domain->left -= !!domain->left;
	/* A count of commands that does not end with its suffix was not meant. */
	if (((cu->rules & CKD_COUNTS_STRICTLY) && domain->operation == CKD_OP_READ_ANY) ||
	    (domain->suffix && !domain->left && !admitted(command, CKD_AS_SUFFIX)))
		domain->left = domain->records;
	return domain->suffix && begins && !domain->records;
}

/* Check that the domain admits the command, and count it off. */
int ckd_domain_enter(struct ckd_control *cu, const struct ckd_command *command)
{
	struct ckd_domain *domain = &cu->chain.domain;
	bool suffix = domain->counts_records ? count_record(cu, command) :
					       !--domain->left && domain->suffix;
	u32 admits = suffix ? CKD_AS_SUFFIX : domain->admits;

	domain->begun += domain->begun < U8_MAX;
	domain->admits = domain->operation;
	if (!admitted(command, admits))
		return CKD_IN_DOMAIN;
	if ((command->flags & CKD_UNMIXED) && domain->begun > 1 && cu->chain.previous != cu->code)
		return CKD_IN_DOMAIN;
	return 0;
}
