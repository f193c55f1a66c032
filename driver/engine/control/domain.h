/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Which commands belong to the domain of a Locate Record. */
#ifndef CKD_DOMAIN_H
#define CKD_DOMAIN_H

#include "state.h"

#define CKD_RECORD_COUNTING	(CKD_OP_READ_DATA | CKD_OP_READ_ANY)

bool ckd_domain_goes_on(struct ckd_control *cu, const struct ckd_command *command);
int ckd_domain_enter(struct ckd_control *cu, const struct ckd_command *command);

/* Whether @command is the domain's to judge. If not, the domain is over. */
static inline bool ckd_domain_governs(struct ckd_control *cu, const struct ckd_command *command)
{
	const struct ckd_domain *domain = &cu->chain.domain;

	return domain->left ||
	       (unlikely(domain->counts_records) && ckd_domain_goes_on(cu, command));
}

/* A domain leads to no write outside it, and an extended one drops orientation (4-27). */
static inline void ckd_domain_leave(struct ckd_chain *chain)
{
	chain->lead &= CKD_LEAD_FORMATTED;
	chain->domain.counts_records = false;
	if (chain->domain.extended)
		chain->orientation = CKD_UNORIENTED;
}

/* After a command of the domain. */
static inline void ckd_domain_passed(struct ckd_chain *chain)
{
	const struct ckd_domain *domain = &chain->domain;

	if (domain->left)
		return;
	if (!domain->counts_records ||
	    (!domain->records && (domain->suffix || chain->orientation != CKD_AT_COUNT)))
		ckd_domain_leave(chain);
}

#endif
